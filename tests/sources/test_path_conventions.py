"""One known path, written in every convention and layout, is read back alike by a view and a stress test."""

import csv
import io
import itertools

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.api.own_paths import file_paths, read_house_view
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.paths.conventions import changes_of, is_year
from hsbqr_core.sources.paths.request import Choices, QuestionError

ORIGIN = pd.Period("2018Q4")
SAMPLE = build_sample(load_panel("bundled"), Settings(predictors=("GDPC1",), end=ORIGIN))
PAST = SAMPLE.panel.values["GDPC1"].loc[:ORIGIN]


def level_of(seed):
    """The data's level, and eight quarters that fall and then recover."""
    growth = np.linspace(-0.012, 0.008, 8) + np.random.default_rng(seed).normal(0, 0.002, 8)
    ahead = pd.Series(PAST.iloc[-1] * np.exp(growth.cumsum()), pd.period_range(ORIGIN + 1, periods=8))
    return pd.concat([PAST, ahead])


def by_year(level):
    return level.groupby(level.index.asfreq("Y")).mean()


def fourth_quarters(level):
    return level[level.index.quarter == 4].set_axis(level.index[level.index.quarter == 4].asfreq("Y"))


def change(level, span=1):
    return 100 * (level / level.shift(span) - 1)


# By the value of --rates: the figures, and ways to say their unit.
CONVENTIONS = {
    "compounded": (
        lambda level: 100 * ((level / level.shift()) ** 4 - 1),
        ["% annualised", "q/q, saar", "percent change at an annual rate"],
    ),
    "quarter": (change, ["% change on previous quarter", "q/q %", "quarterly change, not annualised"]),
    "year": (lambda level: change(level, 4), ["y/y", "four-quarter growth", "year-ended, per cent"]),
    "level": (lambda level: level, ["billions of chained dollars", "level", "volume, $bn"]),
    "cumulative": (
        lambda level: 100 * (level / level[ORIGIN] - 1),
        ["cumulative % change since 2018Q4", "% change from 2018Q4"],
    ),
    "average": (lambda level: change(by_year(level)), ["annual average growth", "% change, calendar year"]),
    "q4": (lambda level: change(fourth_quarters(level)), ["Q4/Q4 %", "fourth quarter to fourth quarter"]),
}


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


LAYOUTS = {
    "down": lambda name, unit, rows: [["Date", f"{name} ({unit})"], *rows],
    "across": lambda name, unit, rows: turned([["", f"{name}, {unit}"], *rows]),
    "title": lambda name, unit, rows: [[f"{name}, {unit}"], [], ["Date", "Forecast"], *rows],
    "subtitle": lambda name, unit, rows: [["Table 2"], [unit], [], ["Date", name], *rows],
    "footnote": lambda name, unit, rows: [["Date", name], *rows, [], [f"Note: {unit}."]],
    "row of units": lambda name, unit, rows: [["Date", name], ["Unit", unit], *rows],
    "column of units": lambda name, unit, rows: [
        ["Variable", "Units", *(date for date, _ in rows)],
        ["Unemployment rate", "percent", *(5 for _ in rows)],
        [name, unit, *(value for _, value in rows)],
    ],
    "long": lambda name, unit, rows: [
        ["country", "variable", "unit", "period", "value"],
        *(["Canada", name, unit, date, value + 1] for date, value in rows),
        *(["United States", name, unit, date, value] for date, value in rows),
    ],
}


def file_of(level, convention, layout, unit, name="Real GDP", since=ORIGIN + 1):
    figures = CONVENTIONS[convention][0](level)
    start = min(since, ORIGIN) if convention == "level" else since
    figures = figures[figures.index.asfreq("Q", "end") >= start]
    text = io.StringIO()
    rows = [[str(date), round(value, 5)] for date, value in figures.items()]
    csv.writer(text).writerows(LAYOUTS[layout](name, unit, rows))
    return File("path.csv", text.getvalue().encode())


def as_view(file, rates=None):
    return read_house_view(file, rates, SAMPLE, BenchmarkData(), None)


def as_stress(file, rates=None):
    (path,) = file_paths(file, SAMPLE, Choices(rates))
    return path


def assert_both_read(file, level, convention, rates=None):
    view, path = as_view(file, rates), as_stress(file, rates)
    changes = changes_of(view.figures, view.conventions).values()
    assert len(changes) == (2 if convention in ("average", "q4") else 8)
    for period, since, logs in changes:
        true = by_year(level) if is_year(period) else level
        assert logs == pytest.approx(np.log(true[period] / true[since]), abs=1e-6)
    assert path.start == ORIGIN + 1
    read = pd.concat([PAST, PAST.iloc[-1] * np.exp(pd.Series(path.changes.cumsum(), level.index[-8:]))])
    written = CONVENTIONS[convention][0]
    assert written(read).iloc[-len(changes) :].tolist() == pytest.approx(
        written(level).iloc[-len(changes) :].tolist(), rel=1e-6, abs=1e-4
    )


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_every_layout_and_wording_gives_the_path_back(convention):
    for seed, (layout, unit) in enumerate(itertools.product(LAYOUTS, CONVENTIONS[convention][1])):
        level = level_of(seed)
        assert_both_read(file_of(level, convention, layout, unit), level, convention)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_an_unknown_word_is_a_question_which_the_flag_answers(convention):
    level, unit = level_of(0), CONVENTIONS[convention][1][0]
    for layout in LAYOUTS:
        file = file_of(level, convention, layout, unit, name="Real GDP zorbled")
        for read in (as_view, as_stress):
            with pytest.raises(QuestionError, match=r"zorbled.*\(--rates\)"):
                read(file)
        assert_both_read(file, level, convention, "year" if convention == "average" else convention)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_history_tells_the_convention_that_no_heading_gives(convention):
    level = level_of(1)
    file = file_of(level, convention, "down", "zorbled", since=pd.Period("2007Q1"))
    if convention == "cumulative":  # its history ends in zero, as that of no other does
        assert as_view(file).rates == "cumulative"
    else:
        assert_both_read(file, level, convention)
    assert as_view(file).reading.grounds == "history"


def test_a_heading_that_its_history_belies_is_a_question():
    file = file_of(level_of(2), "quarter", "down", "annualised", since=pd.Period("2014Q1"))
    for read in (as_view, as_stress):
        with pytest.raises(QuestionError, match=r"says compounded annual rates, but its history .* quarter"):
            read(file)
    (path,) = file_paths(file, SAMPLE, Choices("compounded", origin=ORIGIN))
    assert "path-overruled" in [check.code for check in path.checks]
