"""For briefing/ alone, and deleted with it."""

from hsbqr_core.charts.drivers import trend_chart, volatility_chart  # noqa: F401
