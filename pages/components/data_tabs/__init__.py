"""The four parts of the Data page."""
