"""The fourth stage: the chosen series as numbers on one calendar."""
