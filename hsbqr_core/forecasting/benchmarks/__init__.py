"""Simpler forecasts to compare the priors with."""
