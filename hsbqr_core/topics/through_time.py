"""The charts of a financial stability box: the tail through time, its distance from the median, its drivers.

Each sentence is written from the table that its chart draws.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle

import pandas as pd

from hsbqr_core.analysis.drivers import (
    REMAINDER,
    VOLATILITY,
    in_hindsight,
    past_splits,
    split_level,
    through_time,
)
from hsbqr_core.analysis.year_ahead import YEAR
from hsbqr_core.charts import blocks
from hsbqr_core.charts.blocks import band, known_recessions, line
from hsbqr_core.charts.theme import model_colour
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import FIRST_WINDOW, RECORD_STARTS_BY, Sample
from hsbqr_core.report.chart import GREY, INK, RISK, Axis, Chart, Series
from hsbqr_core.report.section import Section, Table
from hsbqr_core.sources.catalogue import DRIVER_GROUPS
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.drivers import ASSOCIATIONS, whose_drivers
from hsbqr_core.wording.headline import (
    amount,
    bad_case,
    decimals,
    difference,
    listing,
    named_risk,
    number,
    opening,
    outcome_dates,
    plain_unit,
    risk_name,
)
from hsbqr_core.wording.horizons import COUNTS, period_ahead
from hsbqr_core.wording.moves import level_remainder, longest_each_way, named_bar

# What a date's figure rests on.
RECORD, SHORT, HINDSIGHT = "Record", "Short sample", "Hindsight"
_DASHES = {RECORD: "solid", SHORT: "dash", HINDSIGHT: "dot"}
_CRISIS = pd.Period("2008Q4")  # for data whose recessions are not dated
_PANDEMIC_YEARS = (2020, 2021)
# Paul Tol's colour-blind-safe hues. A group keeps its own in every economy.
_HUES = ("#332288", "#CC6677", "#117733", "#3A8FC7", "#DDAA33", "#882255", "#44AA99")
_COLOURS = dict(zip(DRIVER_GROUPS, _HUES, strict=True))
_SPARE = ("#EE7733", "#999933", "#AA4499", "#66CCEE")
_TICKS = 11


@dataclass(frozen=True, eq=False)
class History:
    """The record of forecasts. Each part has a row for each origin, in the outcome's units."""

    sample: Sample
    parts: pd.DataFrame  # by group; they add up to the figure at risk
    outcomes: pd.Series  # NaN while unknown
    medians: pd.Series  # NaN in hindsight
    basis: pd.Series  # RECORD, SHORT or HINDSIGHT

    @property
    def gar(self) -> pd.Series:
        return self.parts.sum(axis=1)

    @property
    def distance(self) -> pd.Series:
        """From the median to the figure at risk."""
        return (self.medians - self.gar).abs().dropna()

    def dated(self, values: pd.Series) -> pd.Series:
        """By the quarter in which the outcome ends, which is where the charts put it."""
        return values.set_axis(values.index + self.sample.settings.horizon)

    def numbers(self, table: pd.DataFrame) -> pd.DataFrame:
        dates = blocks.labels(table.index + self.sample.settings.horizon)
        framed = pd.concat([pd.Series(dates, table.index, name="target_date"), table], axis=1)
        return blocks.by_quarter(framed.assign(gar=self.gar, basis=self.basis), "origin")


def needs(briefing: Briefing) -> list[Run | None]:
    both = (briefing.model.runs, briefing.lead.model.runs)
    return [run for runs in both for run in (runs.latest, runs.previous, runs.backtest)]


def sections(briefing: Briefing) -> list[Section]:
    """Where the year ahead leads, the findings are the year's, and the next quarter's join the appendix."""
    chosen = _findings(briefing)
    of_the_year = _findings(briefing.lead) if briefing.lead is not briefing else []
    if not of_the_year:
        return chosen
    return [*map(_marked_as_the_years, of_the_year), *(replace(part, is_finding=False) for part in chosen)]


def _findings(briefing: Briefing) -> list[Section]:
    if (past := history(briefing, needs_hindsight(briefing.sample))) is None:
        return []
    first, second = tail(past), distance(past)
    # Two abreast on a slide, with room for fewer dates.
    charts = [_tail_chart(past, ticks=5), _distance_chart(past, ticks=5)]
    reading, *bases = first.text
    both = replace(
        first, text=(*bases, second.title, reading), charts=charts, notes=[*first.notes, *second.text]
    )
    return [replace(part, text=(whose_drivers(briefing), *part.text)) for part in (both, drivers(past))]


def _marked_as_the_years(section: Section) -> Section:
    """A workbook tells its charts and sheets apart by their titles."""
    return replace(
        section,
        charts=[replace(chart, title=f"{chart.title} (year)") for chart in section.charts],
        data=[replace(table, title=f"{table.title}, year") for table in section.data],
    )


def crises_left_out(sample: Sample) -> list[pd.Period]:
    """The quarters of recession that the data hold, but that come before the record's first outcome."""
    dates = sample.quarters[sample.quarters < sample.origins[0]] + sample.settings.horizon
    recessions = known_recessions(sample)
    return [date for date in dates if date == _CRISIS or any(peak < date <= end for peak, end in recessions)]


def needs_hindsight(sample: Sample) -> bool:
    """Whether the record leaves out the financial crisis, or a later recession, that the data hold."""
    return any(quarter > RECORD_STARTS_BY for quarter in crises_left_out(sample))


def history(briefing: Briefing, with_hindsight: bool = False) -> History | None:
    """The record up to the briefing's origin. None until it is ready, or with less than a year of it."""
    model = briefing.model
    sample = briefing.sample
    if model.backtest is None or model.latest is None:
        return None
    splits = {
        origin: split for origin, split in past_splits(model.backtest).items() if origin <= model.origin
    }
    # The headline's own fits have more draws than the backtest's, and the charts must end on its figures.
    splits |= {
        forecast.origin: split_level(forecast, sample)
        for forecast in (model.previous, model.latest)
        if forecast
    }
    basis = {origin: SHORT if sample.is_short(origin) else RECORD for origin in splits}
    if with_hindsight:
        earlier = sample.quarters[sample.quarters < sample.origins[0]]
        splits = in_hindsight(model.latest, sample, earlier) | splits
    if len(splits) <= YEAR:
        return None
    parts = through_time(splits)
    outcomes = pd.Series(sample.outcome, sample.quarters).reindex(parts.index)
    is_known = parts.index + sample.settings.horizon <= model.origin
    forecasts = filter(None, [*model.backtest.forecasts, model.previous, model.latest])
    medians = pd.Series({forecast.origin: forecast.distribution.median for forecast in forecasts})
    bases = pd.Series(basis).reindex(parts.index, fill_value=HINDSIGHT)
    return History(sample, parts, outcomes.where(is_known), medians.reindex(parts.index), bases)


def tail(past: History) -> Section:
    """The figure at risk in each quarter, beside what happened."""
    sample = past.sample
    horizon = past.sample.settings.horizon
    lead = "a quarter" if horizon == 1 else f"{COUNTS[horizon]} quarters"
    reading = f"The red line is each {bad_case(sample)}, forecast {lead} before on the data up to then."
    chart = _tail_chart(past)
    return Section(
        tail_sentence(past.gar[past.basis != HINDSIGHT], sample),
        (reading, *_bases(past)),
        charts=[chart],
        notes=["Each date's forecast rests on earlier quarters alone. The data are as since revised."],
        is_finding=True,
        data=[Table("Tail through time", chart.numbers, digits=decimals(sample) + 1)],
    )


def tail_sentence(gar: pd.Series, sample: Sample) -> str:
    """The last figure, against a year ago and against the worst. `gar` is by origin."""
    now = gar.index[-1]
    worst, aside = _worst(gar, sample)
    others = [f"{amount(gar[now - YEAR], sample)} a year ago"] if now - YEAR in gar.index else []
    said = f"{opening(named_risk(sample))} {period_ahead(sample)} is {amount(gar[now], sample)}"
    if worst == now:
        said += f", its worst in this record{aside}"
    else:
        others.append(f"{amount(gar[worst], sample)} at its worst{aside}, for {outcome_dates(sample, worst)}")
    return f"{said}, against {listing(others)}." if others else f"{said}."


def _worst(gar: pd.Series, sample: Sample) -> tuple[pd.Period, str]:
    """The worst figure's origin, the latest among equals, and words to add if the pandemic was worse."""
    risk = (gar if sample.settings.is_upper else -gar)[::-1]
    ends = risk.index + sample.settings.horizon
    is_pandemic = risk.index.year.isin(_PANDEMIC_YEARS) | ends.year.isin(_PANDEMIC_YEARS)
    worst = (risk if is_pandemic[0] else risk[~is_pandemic]).idxmax()
    return worst, " outside the pandemic" if risk.max() > risk[worst] else ""


def distance(past: History) -> Section:
    """How far the figure at risk lies from the median: the macroprudential measure of stance."""
    sample, gaps = past.sample, past.distance
    now, usual = (number(value, decimals(sample)) for value in (gaps.iloc[-1], gaps.median()))
    unit = " points" if sample.target.suffix else ""
    title = f"The {bad_case(sample)} lies {now}{unit} from the median, against a usual {usual}."
    meaning = "Macroprudential authorities read this distance as their stance: the longer, the more exposed."
    return Section(title, [meaning], charts=[_distance_chart(past)], is_finding=True)


def _bases(past: History) -> list[str]:
    """What the broken parts of the line rest on."""
    dates = past.basis.set_axis(past.basis.index + past.sample.settings.horizon)
    short, fitted = (dates.index[dates == basis] for basis in (SHORT, HINDSIGHT))
    said = []
    if len(fitted):
        said.append(
            f"Up to {fitted[-1]} (dotted) is hindsight: today's model read backwards, and never scored."
        )
    if len(short):
        when = "All forecasts" if short[-1] == dates.index[-1] else f"Forecasts up to {short[-1]}"
        said.append(f"{when} (dashed) rest on fewer than {FIRST_WINDOW} quarters of data.")
    return said


def drivers(past: History) -> Section:
    """The figure's economic groups around the rest of it. Together they are the figure at every date."""
    sample = past.sample
    chart = _parts_chart(past)
    title, year = drivers_sentences(past.parts[past.basis != HINDSIGHT], sample)
    hindsight = _bases(past)[:1] if HINDSIGHT in past.basis.array else []
    return Section(
        title,
        (*hindsight, year, f"The colours take the grey line to the black one. {ASSOCIATIONS}"),
        charts=[chart],
        notes=[
            "A group's band is what its series add by standing away from their averages. The grey line is "
            f"the figure without them: {level_remainder(sample).lower()}, and any recent volatility."
        ],
        is_finding=True,
        data=[Table("Drivers through time", chart.numbers, digits=decimals(sample) + 2)],
    )


def drivers_sentences(parts: pd.DataFrame, sample: Sample) -> tuple[str, str]:
    """The group that adds most risk now and at the worst date, and the largest pushes over the last year."""
    digits = decimals(sample) + 1
    now = parts.index[-1]
    groups = parts.drop(columns=[VOLATILITY, REMAINDER], errors="ignore").round(digits)
    risks = groups if sample.settings.is_upper else -groups

    def leader(origin: pd.Period) -> tuple[str, str]:
        if not risks.loc[origin].max() > 0:
            return "", ""
        name = risks.loc[origin].idxmax()
        return named_bar(name), f"({difference(groups.at[origin, name], sample, finer=1)})"

    worst, _ = _worst(parts.sum(axis=1), sample)
    name, size = leader(now)
    then, its_size = leader(worst)
    title = f"Of the economic drivers, most risk {period_ahead(sample)} now comes from {name} {size}"
    title = title if name else f"No economic driver now adds to the risk {period_ahead(sample)}"
    if then and worst != now:
        date = outcome_dates(sample, worst)
        title += f", as it did for {date}" if then == name else f"; for {date}, most came from {then}"
        title += f" {its_size}"
    if now - YEAR not in parts.index:
        return f"{title}.", ""
    moves = (parts.loc[now] - parts.loc[now - YEAR]).round(digits)
    year = longest_each_way(moves.rename({REMAINDER: f"the {level_remainder(sample).lower()}"}), sample)
    return f"{title}.", year and f"Since a year ago, {year}"


def _tail_chart(past: History, ticks: int = _TICKS) -> Chart:
    """The figure at risk for each quarter, with the outcomes and recessions."""
    sample = past.sample
    actual = past.dated(past.outcomes)
    limits = blocks.calm_range(past.gar, actual, always=[past.gar.iloc[-1]])
    series = [*blocks.outcomes(actual, limits, sample, size=1.5), *_gar_lines(past, RISK)]
    y = Axis(plain_unit(sample.target.unit), limits)
    numbers = past.numbers(past.outcomes.to_frame("actual")).assign(
        median=past.medians.to_numpy(), distance=past.distance.reindex(past.parts.index).to_numpy()
    )
    title = f"{risk_name(sample)} through time"
    return blocks.timeline(title, series, y, numbers, "", known_recessions(sample), ticks)


def _distance_chart(past: History, ticks: int = _TICKS) -> Chart:
    sample = past.sample
    gaps = past.dated(past.distance)
    limits = (0.0, blocks.calm_range(gaps, always=[gaps.iloc[-1]])[1])
    series = [
        line("Distance", gaps, model_colour(sample.settings.prior), size=2.2),
        line("Usual", pd.Series(gaps.median(), gaps.index), GREY, size=1.4, dash="dash"),
        *blocks.off_scale_marks(gaps, limits, partial(number, digits=decimals(sample))),
    ]
    y = Axis("percentage points" if sample.target.suffix else plain_unit(sample.target.unit), limits)
    numbers = past.numbers(pd.DataFrame({"median": past.medians, "distance": past.distance}))
    return blocks.timeline(
        "Distance from the median", series, y, numbers, "", known_recessions(sample), ticks
    )


def _parts_chart(past: History) -> Chart:
    """The groups pile up above and below the line of the rest, which would dwarf them as bars."""
    sample = past.sample
    groups = past.parts.drop(columns=[VOLATILITY, REMAINDER], errors="ignore")
    rest = past.dated(past.gar - groups.sum(axis=1))
    spare = cycle(_SPARE)
    top = foot = rest
    series = []
    for name in groups:
        colour = _COLOURS.get(name) or next(spare)
        part = past.dated(groups[name])
        higher = top + part.clip(lower=0)
        lower = foot + part.clip(upper=0)
        hints = part.map(partial(difference, sample=sample, finer=1)).to_numpy()
        series.append(band(name, top, higher, colour, opacity=0.9, hover=hints))
        series.append(band(name, lower, foot, colour, opacity=0.9, **blocks.UNLISTED))
        top, foot = higher, lower
    limits = blocks.calm_range(top, foot, always=[top.iloc[-1], foot.iloc[-1]], zero=False)
    beyond = blocks.off_scale_marks(past.dated(past.gar), limits, partial(number, digits=decimals(sample)))
    series += [*_gar_lines(past, INK), line("Without the groups", rest, GREY, size=1.6), *beyond]
    y = Axis(plain_unit(sample.target.unit), limits)
    return blocks.timeline(
        "The drivers through time", series, y, past.numbers(past.parts), ticks=_TICKS, height=420
    )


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
