"""Measurements behind the docs. Run them from the checkout: python -m benchmarks.NAME."""
