"""The last stage: what the series mean, and which one to forecast."""
