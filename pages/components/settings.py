"""Between a session's choices, which are text, and the settings of a run."""

from contextlib import suppress

import streamlit as st

from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel
from hsbqr_core.sources.real_time import load_archive
from pages.components import choices

DEFAULTS = Settings().to_text()
_OF_THE_RISK = ("target", "target_form", "level", "threshold", "outcome")
_TIED_TO_TARGET = ("centre", "house", "episode", "quarter")
_TIED_TO_DATA = ("as_of", "real_time", "score_from", "score_to")
_NEEDING_LENGTH = ("window", "horizon")


def current_settings(has_real_time: bool = False) -> Settings:
    """A real-time record spans every month's data, and gives each origin the same number of months."""
    text = choices.stored()
    if not (has_real_time and text.get("real_time") == "yes"):
        return Settings.from_text(text | {"real_time": "", "release": ""})
    months = text.get("months", "")
    return Settings.from_text(text | {"as_of": "", "months": "" if months == "latest" else months})


def as_choices(settings: Settings) -> dict[str, str]:
    """The changes that lead to `settings`. The real-time switch is not the sidebar's, and stays."""
    text = {name: "" if value == DEFAULTS[name] else value for name, value in settings.to_text().items()}
    is_same_target = text["target"] == choices.stored().get("target", "")
    stale = {} if is_same_target else dict.fromkeys(_TIED_TO_TARGET, "")
    return {name: value for name, value in text.items() if name not in ("real_time", "release")} | stale


def watched_now(panel: Panel) -> str | None:
    """The watched risk that the choices amount to, if any."""
    text = choices.stored()
    target, is_level = text.get("target", panel.default_target), text.get("outcome") == "level"
    for risk, settings in watched_risks(panel, Settings()).items():
        if settings.target == target and is_level == (settings.outcome == "level"):
            return risk
    return None


def watch(panel: Panel, risk: str | None, series: str | None = None) -> None:
    """Turn to a watched risk or, failing that, to the lower tail of a series."""
    try:
        now = current_settings()
    except InputError:  # the message stays if its cause is not among what changes here
        now = Settings()
    outcome = "quarter" if now.outcome == "level" else now.outcome
    plain = now.replace(
        target=series, target_form=None, level=now.tail_chance, threshold=None, outcome=outcome
    )
    text = as_choices(watched_risks(panel, now).get(risk or "", plain))
    text["target"] = "" if text["target"] == panel.default_target else text["target"]
    choices.choose(**{name: text[name] for name in _OF_THE_RISK}, **dict.fromkeys(_TIED_TO_TARGET, ""))


def settle_on(name: str, panel: Panel) -> Panel:
    """Fit the choices to the data, and give the panel that is forecast from: the vintage, as of a month."""
    shown, risk, usual = st.session_state.get(choices.DATA_SHOWN, (name, None, None))
    if shown != name:
        _switch(panel, risk)
    with suppress(InputError):
        if (month := current_settings().as_of) and panel.is_us:
            panel = load_archive().panel(month)
    # Unemployment's threshold goes with the rate of the day, unless the user has set another.
    now, threshold = watched_now(panel), None
    with suppress(InputError):
        threshold = watched_risks(panel, current_settings())[now].to_text()["threshold"] if now else None
    if threshold is not None and now == risk and choices.stored().get("threshold", "") == usual:
        choices.choose(threshold=threshold)
    st.session_state[choices.DATA_SHOWN] = (name, now, threshold)
    return panel


def _switch(panel: Panel, risk: str | None) -> None:
    """Keep the risk where the new data have it, and drop what no longer fits."""
    choices.choose(**dict.fromkeys(_TIED_TO_DATA, ""))
    if choices.stored().get("months", "none") != "none":
        choices.choose(months="latest")
    watch(panel, risk)
    for setting in _NEEDING_LENGTH:
        with suppress(InputError):
            build_sample(panel, current_settings())
            return
        choices.choose(**{setting: ""})
