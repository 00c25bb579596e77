"""The settings sidebar. Its widgets hold text, which `Settings.from_text` judges as it does flags."""

from contextlib import suppress
from typing import Any

import streamlit as st

from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import SELECTABLE, model_of
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.sample import Sample
from hsbqr_core.information.settings import HORIZONS, PAPER_PRESET, PAPER_VINTAGE, Settings
from hsbqr_core.runs.cache import MEGABYTE, user_cache
from hsbqr_core.runs.likely_next import FRESH_VISIT
from hsbqr_core.sources.panel import Panel
from hsbqr_core.wording.headline import percent
from hsbqr_core.wording.notes import BLEND_OR_COMBINED
from pages.components import choices, datasets
from pages.components.economy_picker import economy_menu
from pages.components.real_time import as_of_menu
from pages.components.settings import DEFAULTS, as_choices, current_settings, settle_on, watch, watched_now

_LEVELS = (0.01, 0.025, 0.05, 0.1, 0.2, 0.25, 0.75, 0.8, 0.9, 0.95, 0.975, 0.99)
_YEAR_AHEAD = "year"
_NEWS = {"latest": "Latest", "none": "None", "0": "0 months", "1": "1 month", "2": "2 months"}
_ADVANCED = {
    "target_form": (
        "Target form",
        {
            "": "As the data suggest",
            "level": "Annualised growth of a level",
            "year-on-year": "Growth on the year",
            "change": "Quarterly change",
            "growth": "As it is",
        },
        "What is made of the series before it is forecast. Growth on the year suits seasonal data.",
    ),
    "outcome": (
        "Outcome",
        {"quarter": "That one quarter", "average": "Average up to that quarter", "level": "The rate itself"},
        "The IMF's tool uses the average. The rate itself is for a target that is forecast as a change.",
    ),
    "averaging": (
        "Averaging",
        {"": "Automatic", "paths": "From simulated paths", "direct": "One direct regression"},
        "For an outcome that spans quarters, and for growth on the year. "
        "Automatic is paths, but direct under the paper's recipe.",
    ),
    "recipe": (
        "Distribution",
        {"pooled": "Pooled draws", "paper": "Smoothed means (the paper's)"},
        "For the paper's priors. Pooling carries the uncertainty about the coefficients into the forecast.",
    ),
    "effort": (
        "Effort",
        {"auto": "Automatic", "quick": "Quick", "standard": "Standard", "thorough": "Thorough"},
        (
            "More effort means less simulation noise. "
            "Automatic is standard for a forecast and quick for a backtest."
        ),
    ),
    "pandemic": (
        "2020 in training",
        {"exclude": "Left out", "include": "Kept"},
        "Leaving 2020 out is a choice made with hindsight.",
    ),
    "outliers": (
        "Extreme predictors",
        {"clip": "Clipped at 5 standard deviations", "keep": "Kept"},
        "Clipping stops one wild value from driving the forecast.",
    ),
    "sampler": (
        "Sampler",
        {"coordinate": "Fast", "paper": "The paper's (very slow)"},
        "For the paper's priors. Both give the same answer, but with the paper's a backtest takes minutes.",
    ),
}


def sidebar(has_real_time: bool) -> Sample:
    """Draws every widget before raising, so that the setting at fault can be changed."""
    st.html('<p class="brand">hsbqr <span>Growth-at-Risk</span></p>')
    top, offered = st.container(), datasets.on_offer()
    # The default data change with every pull, so a link always names its own.
    choices.choose(data=choices.stored().get("data", next(iter(offered))))
    name = choices.select("data", "Data", offered, default="", strict=True, resets=datasets.TIED_TO_DATA)
    economy_menu()
    try:
        panel = datasets.load(name)
    except InputError:
        _main_settings()
        raise
    panel = settle_on(name, panel)
    with top:
        _risk(panel)
    _main_settings(panel)
    _what_is_known(panel, has_real_time and choices.stored().get("real_time") == "yes")
    with st.expander("Advanced"):
        _advanced_settings(panel)
    settings = current_settings(has_real_time)
    model_of(settings)  # raises for a link that names no model
    return build_sample(panel, settings)


def _setting(name: str, label: str, options: choices.Options, explanation: str, **keywords: Any) -> None:
    choices.select(name, label, options, DEFAULTS[name], strict=True, help=explanation, **keywords)


def _risk(panel: Panel) -> None:
    # No series' code starts with a space.
    risks = {f" {risk}": risk.capitalize() for risk in watched_risks(panel, Settings())}
    risk = watched_now(panel)
    choices.pick(
        "Risk",
        risks | series_labels(panel),
        f" {risk}" if risk else choices.stored().get("target", panel.default_target),
        lambda key: watch(panel, key.strip()) if key in risks else watch(panel, None, key),
        help="A named risk sets the series, the tail and the threshold. Or type the name of any series.",
    )


def _horizon(panel: Panel | None) -> None:
    """The year ahead is two settings in a link: four quarters, and the outcome that spans them."""
    stored = choices.stored()
    year = {"horizon": str(YEAR), "outcome": "average", "averaging": ""}
    with suppress(InputError):
        if panel:
            outcome = build_sample(panel, current_settings()).year_ahead().settings.outcome
            year["outcome"] = "" if outcome == DEFAULTS["outcome"] else outcome
    is_year = all(stored.get(name, "") == year[name] for name in ("horizon", "outcome"))

    def choose(key: str) -> None:
        if key == _YEAR_AHEAD:
            choices.choose(**year, **({"averaging": "paths"} if stored.get("recipe") == "paper" else {}))
        elif is_year and year["outcome"] == "average":
            choices.choose(horizon=key, outcome="", averaging="")
        else:
            choices.choose(horizon=key)

    options = {"": "Year and next quarter", _YEAR_AHEAD: "The year ahead", "1": "1 quarter ahead"}
    options |= {str(horizon): f"{horizon} quarters ahead" for horizon in HORIZONS[1:]}
    explanation = (
        "How far past the last quarter of data to forecast. The first choice gives both answers on the "
        "Outlook and in the briefing, and the next quarter on the other pages."
    )
    shown = _YEAR_AHEAD if is_year else stored.get("horizon", "")
    choices.pick("Horizon", options, shown, choose, help=explanation)


def _main_settings(panel: Panel | None = None) -> None:
    _horizon(panel)
    priors = f"The horseshoe and its three rivals are the paper's. {BLEND_OR_COMBINED}"
    _setting("prior", "Prior", SELECTABLE, priors)
    left, right = st.columns(2, gap="xsmall")
    with left:
        tail = "The quantile that is reported as at risk. Above 50%, high outcomes are the risk."
        levels = {str(level): percent(level) for level in _LEVELS}
        _setting("level", "Level", levels, tail, accept_new_options=True)
        grids = {str(count): f"{count} levels" for count in (9, 19, 39, 99)}
        grid = (
            "The paper's priors fit one regression at each level; joint and factor need no grid. "
            "Type a count, or levels such as 0.05,0.5,0.95."
        )
        _setting("quantiles", "Quantile grid", grids, grid, accept_new_options=True)
    with right:
        mark = "The page gives the chance of passing this value, in the target's units."
        choices.text("threshold", "Threshold", placeholder="0", help=mark)
        windows = {"expanding": "Expanding"} | {str(size): f"Rolling {size}" for size in (60, 80, 120)}
        window = "Train on all earlier quarters, or only on this many of the latest. Type any length."
        _setting("window", "Window", windows, window, accept_new_options=True)


def _what_is_known(panel: Panel, is_real_time: bool) -> None:
    stored = choices.stored()
    is_vintage = is_real_time or "as_of" in stored
    months = stored.get("months", "latest" if is_vintage else "none")
    left, right = st.columns(2, gap="xsmall")
    has_news = is_vintage or months not in ("none", "latest") or _has_news(panel)
    offered = list(_NEWS)[is_real_time:] if is_vintage or panel.monthly else ["latest", "none"]
    if has_news:
        with left:
            choices.pick(
                "Monthly news",
                {key: _NEWS[key] for key in offered},
                "1" if is_real_time and months == "latest" else months,
                lambda key: choices.choose(months=key),
                help="How much of the quarter after the origin the model sees.",
            )
    with right if has_news else left:
        as_of_menu(panel, is_real_time)


def _has_news(panel: Panel) -> bool:
    last = panel.values.get(choices.stored().get("target"), panel.values[panel.default_target])
    return panel.monthly is not None or last.last_valid_index() != panel.values.last_valid_index()


def series_labels(panel: Panel) -> dict[str, str]:
    return {column: with_id(name, column) for column, name in panel.names.items()}


def with_id(name: str, id: str) -> str:
    """A menu's label: the readable name, and then the id where that differs."""
    return id if name.casefold() == id.casefold() else f"{name} ({id})"


def predictor_picker(panel: Panel, place: str) -> None:
    groups = {
        group: f"Group: {group}" for group in sorted({*panel.groups.values(), *panel.driver_groups.values()})
    }
    options = groups | series_labels(panel)
    choices.select_many("predictors", "Predictors", options, strict=True, place=place, placeholder="All")


def _advanced_settings(panel: Panel) -> None:
    predictor_picker(panel, place="sidebar")
    start, end = st.columns(2)
    with start:
        choices.text("start", "Start", placeholder=str(panel.default_start or "Earliest"))
    with end:
        choices.text("end", "End", placeholder=str(panel.values.index[-1]))
    for name, (label, options, explanation) in _ADVANCED.items():
        _setting(name, label, options, explanation)
    choices.text("seed", "Seed", placeholder="0", help="The same seed gives the same numbers.")
    paper = "1970Q1 to 2019Q4, the paper's recipe and no clipping, on the 2020-05 vintage if it is stored."
    st.button("Use the paper's settings", on_click=_use_paper_preset, help=paper, width="stretch")
    st.button("Reset settings", on_click=_apply, args=[Settings.from_text(FRESH_VISIT)], width="stretch")
    st.button("Clear cached results", on_click=_clear_cache, width="stretch")


def _apply(settings: Settings) -> None:
    choices.choose(**as_choices(settings), real_time="", release="")
    st.session_state.pop(choices.DATA_SHOWN, None)


def _use_paper_preset() -> None:
    if PAPER_VINTAGE in datasets.on_offer():
        datasets.switch_to(PAPER_VINTAGE)
    else:
        st.toast(f"The paper used FRED-QD {PAPER_VINTAGE}, which is not stored. Get it on the Data page.")
    _apply(PAPER_PRESET)


def _clear_cache() -> None:
    size = user_cache().size()
    user_cache().clear()
    st.toast(f"Cleared {size / MEGABYTE:.0f} MB of results. Stored data are untouched.")
