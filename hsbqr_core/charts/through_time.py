"""The figure at risk through time, its drivers through time, and its term structure."""

from dataclasses import dataclass
from functools import partial
from itertools import cycle

import pandas as pd

from hsbqr_core.analysis.drivers import REMAINDER, VOLATILITY
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import bars, dots, line
from hsbqr_core.information.sample import Sample
from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart, Series
from hsbqr_core.sources.catalogue import DRIVER_GROUPS
from hsbqr_core.wording.headline import amount, bad_case, decimals, number, plain_unit, risk_name
from hsbqr_core.wording.moves import level_remainder

# What a date's figure rests on.
RECORD, SHORT, HINDSIGHT = "Record", "Short sample", "Hindsight"
# How a horizon's past forecasts have done.
BETTER, NO_BETTER, NOT_TESTED = "Better than history alone", "No better than history alone", "Not tested"

# Paul Tol's colour-blind-safe hues. A group keeps its own in every economy, and what is no group is grey.
_HUES = ("#332288", "#CC6677", "#117733", "#3A8FC7", "#DDAA33", "#882255", "#44AA99")
_COLOURS = dict(zip(DRIVER_GROUPS, _HUES, strict=True))
_GREYS = {VOLATILITY: 0.55, REMAINDER: 0.25}  # by opacity
_TICKS = 11
_SPARE = ("#EE7733", "#999933", "#AA4499", "#66CCEE")
_DASHES = {RECORD: "solid", SHORT: "dash", HINDSIGHT: "dot"}
_MARKS = {BETTER: (RISK, "circle", 10), NO_BETTER: (INK, "diamond", 12), NOT_TESTED: (GREY, "circle", 10)}


@dataclass(frozen=True, eq=False)
class History:
    """Each has a row for each origin, in the outcome's units."""

    sample: Sample
    parts: pd.DataFrame  # by group; they add up to the figure at risk
    outcomes: pd.Series  # NaN while unknown
    basis: pd.Series  # RECORD, SHORT or HINDSIGHT

    @property
    def gar(self) -> pd.Series:
        return self.parts.sum(axis=1)

    def dated(self, values: pd.Series) -> pd.Series:
        """By the quarter in which the outcome ends, which is where the charts put it."""
        return values.set_axis(values.index + self.sample.settings.horizon)

    def numbers(self, table: pd.DataFrame) -> pd.DataFrame:
        dates = blocks.labels(table.index + self.sample.settings.horizon)
        framed = pd.concat([pd.Series(dates, table.index, name="target_date"), table], axis=1)
        return blocks.by_quarter(framed.assign(gar=self.gar, basis=self.basis), "origin")


def tail_chart(past: History) -> Chart:
    """The figure at risk for each quarter, with the outcomes and recessions."""
    sample = past.sample
    actual = past.dated(past.outcomes)
    limits = blocks.calm_range(past.gar, actual, always=[past.gar.iloc[-1]])
    series = [*blocks.outcomes(actual, limits, sample, size=1.5), *_gar_lines(past, RISK)]
    y = Axis(plain_unit(sample.target.unit), limits)
    numbers = past.numbers(past.outcomes.to_frame("actual"))
    title = f"{risk_name(sample)} through time"
    return blocks.timeline(title, series, y, numbers, "", blocks.known_recessions(sample), _TICKS)


def parts_chart(past: History) -> Chart:
    """Stacked bars under the line that they add up to."""
    sample = past.sample
    parts = past.parts
    spare = cycle(_SPARE)
    tops = parts.clip(lower=0).sum(axis=1)
    feet = parts.clip(upper=0).sum(axis=1)
    limits = blocks.calm_range(tops, feet, always=[tops.iloc[-1], feet.iloc[-1]])
    # The steady parts lie next to the axis, so that the groups show as the swings on top of them.
    names = {REMAINDER: level_remainder(sample)}
    series = []
    for name in sorted(parts, key=lambda name: name not in _GREYS):
        colour = GREY if name in _GREYS else _COLOURS.get(name) or next(spare)
        series.append(
            bars(names.get(name, name), past.dated(parts[name]), colour, opacity=_GREYS.get(name, 1))
        )
    beyond = blocks.off_scale_marks(past.dated(past.gar), limits, partial(number, digits=decimals(sample)))
    series += [*_gar_lines(past, INK), *beyond]
    y = Axis(plain_unit(sample.target.unit), limits)
    title = "The drivers through time"
    return blocks.timeline(title, series, y, past.numbers(parts), ticks=_TICKS, is_stacked=True, height=420)


def _gar_lines(past: History, colour: str) -> list[Series]:
    """A line for each basis. Each runs on to the next one's first point, so that there is no gap."""
    sample = past.sample
    gar = past.dated(past.gar)
    lines = []
    for place, basis in enumerate(kind for kind in _DASHES if kind in past.basis.array):
        is_own = past.basis == basis
        drawn = gar[(is_own | is_own.shift(fill_value=False)).to_numpy()]
        name = risk_name(sample) if basis == RECORD else f"{risk_name(sample)}, {basis.lower()}"
        lines.append(line(basis if place else name, drawn, colour, size=2.2, dash=_DASHES[basis]))
    return lines


def term_chart(numbers: pd.DataFrame, sample: Sample) -> Chart:
    """`numbers` are by horizon, with `gar`, `year_ago` and `record`. A point's mark tells its record."""
    table = numbers.set_axis(blocks.labels(numbers.index))
    series = [line("Now", table["gar"], RISK, size=2.6)]
    if table["year_ago"].notna().any():
        series.append(line("A year ago", table["year_ago"], GREY, dash="dash"))
    for record, (colour, symbol, size) in _MARKS.items():
        if len(rows := table[table["record"] == record]):
            sides = (rows["gar"] > rows["year_ago"]).map({True: "above", False: "below"})
            texts = dict(enumerate(zip((amount(value, sample) for value in rows["gar"]), sides, strict=True)))
            series.append(dots(record, rows["gar"], colour, size=size, symbol=symbol, labels=texts))
    spans = {"average": "Quarters averaged"}.get(sample.settings.outcome, "Quarters ahead")
    values = table[["gar", "year_ago"]].to_numpy().ravel()
    limits = blocks.padded([*values] if sample.settings.outcome == "level" else [*values, 0], 0.15)
    x = Axis(spans, categories=list(table.index))
    y = Axis(plain_unit(sample.target.unit), limits)
    title = f"The {bad_case(sample)} at each horizon"
    return Chart(title, series, x, y, numbers.drop(columns="noise").rename_axis("horizon").reset_index())
