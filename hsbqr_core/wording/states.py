"""For briefing/ alone, and deleted with it."""

from hsbqr_core.topics.drivers import trend_sentence, volatility_sentence  # noqa: F401
