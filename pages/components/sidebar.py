"""The settings sidebar. Its widgets hold text, which `Settings.from_text` judges as it does flags."""

from typing import Any

import streamlit as st

from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models import SELECTABLE
from hsbqr_core.forecasting.sample import Sample, build_sample
from hsbqr_core.forecasting.settings import HORIZONS, PAPER_PRESET, PAPER_VINTAGE, Settings
from hsbqr_core.runs.cache import MEGABYTE, user_cache
from hsbqr_core.sources.panel import Panel
from hsbqr_core.wording.headline import percent
from pages.components import choices, datasets
from pages.components.display import notes

_DEFAULTS = Settings().to_text()
_ADVANCED = {
    "outcome": (
        "Outcome",
        {"quarter": "That one quarter", "average": "Average up to that quarter"},
        "The IMF's tool uses the average.",
    ),
    "recipe": (
        "Distribution",
        {"pooled": "Pooled draws", "paper": "Smoothed means (the paper's)"},
        "Pooling carries the uncertainty about the coefficients into the forecast.",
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
        "Both give the same answer. With the paper's, a backtest takes many minutes.",
    ),
}


def sidebar() -> Sample:
    """Draws every widget before raising, so that the setting at fault can be changed."""
    st.html('<p class="brand">hsbqr <span>Growth-at-Risk</span></p>')
    offered = datasets.on_offer()
    # The default data change with every pull, so a link always names its own.
    choices.choose(data=choices.stored().get("data", next(iter(offered))))
    name = choices.select("data", "Data", offered, default="", strict=True, resets=datasets.TIED_TO_DATA)
    try:
        panel = datasets.load(name)
    except InputError:
        _main_settings()
        raise
    extent = st.empty()
    _main_settings()
    with st.expander("Advanced"):
        _advanced_settings(panel)
    sample = build_sample(panel, Settings.from_text(choices.stored()))
    with extent:
        notes([f"{sample.target.label}, to {sample.quarters[-1]}"])
    return sample


def _setting(name: str, label: str, options: choices.Options, explanation: str, **keywords: Any) -> None:
    choices.select(name, label, options, _DEFAULTS[name], strict=True, help=explanation, **keywords)


def _main_settings() -> None:
    horizons = {str(h): f"{h} quarter{'s' * (h > 1)} ahead" for h in HORIZONS}
    _setting("horizon", "Horizon", horizons, "How far past the last quarter of data to forecast.")
    priors = (
        "How the model picks among many predictors. Combined averages the horseshoe with simple benchmarks."
    )
    _setting("prior", "Prior", SELECTABLE, priors)
    levels = {str(level): percent(level) for level in (0.01, 0.025, 0.05, 0.1, 0.2, 0.25)}
    _setting(
        "level", "Growth-at-Risk level", levels, "The chance of a worse outcome.", accept_new_options=True
    )
    grids = {str(count): f"{count} levels, every {percent(1 / (count + 1))}" for count in (9, 19, 39, 99)}
    grid = "One regression is fitted at each level. Type a count, or levels such as 0.05,0.5,0.95."
    _setting("quantiles", "Quantile grid", grids, grid, accept_new_options=True)
    windows = {"expanding": "Expanding"} | {str(size): f"Rolling, {size} quarters" for size in (60, 80, 120)}
    window = "Train on all earlier quarters, or only the latest. Type any length."
    _setting("window", "Window", windows, window, accept_new_options=True)


def series_labels(panel: Panel) -> dict[str, str]:
    return {column: f"{name} ({column})" if name != column else name for column, name in panel.names.items()}


def predictor_picker(panel: Panel, place: str) -> None:
    groups = {group: f"Group: {group}" for group in sorted(set(panel.groups.values()))}
    options = groups | series_labels(panel)
    choices.select_many("predictors", "Predictors", options, strict=True, place=place, placeholder="All")


def _advanced_settings(panel: Panel) -> None:
    choices.select("target", "Target", series_labels(panel), panel.default_target, strict=True)
    predictor_picker(panel, place="sidebar")
    start, end = st.columns(2)
    with start:
        choices.text("start", "Start", placeholder=str(panel.default_start))
    with end:
        choices.text("end", "End", placeholder=str(panel.values.index[-1]))
    for name, (label, options, explanation) in _ADVANCED.items():
        _setting(name, label, options, explanation)
    choices.text("seed", "Seed", placeholder="0", help="The same seed gives the same numbers.")
    paper = "1970Q1 to 2019Q4, the paper's recipe and no clipping, on the 2020-05 vintage if it is stored."
    st.button("Use the paper's settings", on_click=_use_paper_preset, help=paper, width="stretch")
    st.button("Reset settings", on_click=_apply, args=[Settings()], width="stretch")
    st.button("Clear cached results", on_click=_clear_cache, width="stretch")


def _apply(settings: Settings) -> None:
    choices.choose(
        **{name: "" if text == _DEFAULTS[name] else text for name, text in settings.to_text().items()}
    )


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
