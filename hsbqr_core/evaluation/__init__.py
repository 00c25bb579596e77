"""Scores and tests of past forecasts."""
