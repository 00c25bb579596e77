"""From a panel and settings to forecast distributions."""
