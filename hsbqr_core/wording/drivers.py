"""For briefing/ alone, and deleted with it."""

from hsbqr_core.topics.drivers import ASSOCIATIONS, Explained, explain_quarter  # noqa: F401


def glossary(sample: object) -> list[str]:
    return []
