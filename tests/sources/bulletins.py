"""One panel as statistical offices print it: years written once, periods in words, several tables."""

import numpy as np

from tests.loopback import workbook
from tests.sources.layouts import cells, delimited, observations, sdmx

ROMAN = dict(enumerate(["I", "II", "III", "IV"], 1))
MONTHS = dict(enumerate(["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"], 1))


def once(frame):
    return [each.year if each.quarter == 1 or not at else "" for at, each in enumerate(frame.index)]


def body(frame, *dates):
    return [[*when, *cells(row)] for *when, row in zip(*dates, frame.to_numpy(), strict=True)]


def german(values):
    return [str(cell).replace(".", ",") or "....." for cell in cells(values)]


def quartal_under_years(frame):
    top = [
        ["Tabelle: 1"],
        ["", "", *once(frame)],
        ["", "", *(f"{each.quarter}. Quartal" for each in frame.index)],
    ]
    return delimited([*top, *([name, "Mrd. EUR", *german(frame[name])] for name in frame), ["______"]], ";")


def roman_numerals_under_years(frame):
    top = [["", *once(frame)], ["", *(ROMAN[each.quarter] for each in frame.index)]]
    return workbook({"1": [*top, *([name, *cells(frame[name])] for name in frame)]})


def provisional_headings(frame):
    """With a column for the whole year after each fourth quarter."""
    columns = [["Concepto", "", *frame]]
    for year, (each, row) in zip(once(frame), frame.iterrows(), strict=True):
        is_late = each.year >= frame.index[-5].year
        year_flag, quarter_flag = ("P", "R") if is_late else ("", "")
        columns.append([year and f"{year}{year_flag}", f"T{each.quarter}{quarter_flag}", *cells(row)])
        if each.quarter == 4:
            columns.append(["", "Anual", 1, 2, 3])
    return delimited(zip(*columns, strict=True))


def commas_in_labels(frame):
    lines = [",".join(map(str, [name, " in full", *cells(frame[name])[::-1]])) for name in frame]
    return "\n".join([",".join(["Indicators", *frame.index[::-1].strftime("%qQ %Y")]), *lines]).encode()


def footnotes(frame):
    rows = body(frame, frame.index.strftime("%YK%q"))
    return delimited([["quarter", *frame], *rows, ["Updated:"], ["20200207 08:00"], ["Base:"], [2017]], ";")


def beside_an_annual_table(frame):
    annual = [[year, *cells(row)] for year, row in frame.groupby(frame.index.year).mean().iterrows()]
    rows = zip(annual + [[""] * 4] * len(frame), body(frame, map(str, frame.index)), strict=False)
    top = [["Annual", "", "", "", "", "Quarterly"], ["", *frame, "", "", *frame]]
    return workbook({"Table": [*top, *([*left, "", *right] for left, right in rows)]})


def after_an_annual_sheet(frame):
    annual = [[1950 + at, 1, 2 + at, 3] for at in range(20)]
    quarterly = body(frame, map(str, frame.index))
    return workbook(
        {"Contents": [["GDP"]], "A": [["year", *frame], *annual], "Q": [["", *frame], *quarterly]}
    )


def after_current_prices(frame):
    tables = {
        name: body(size * frame, map(str, frame.index))
        for name, size in (("Current prices", 2), ("Volume", 1))
    }
    return workbook({name: [["date", *frame], *rows] for name, rows in tables.items()})


def month_ranges(frame):
    dates = [
        f"{year and f'{year}/'}{3 * each.quarter - 2:2}-{3 * each.quarter:2}."
        for year, each in zip(once(frame), frame.index, strict=True)
    ]
    return delimited([["Real series"], ["", *frame], *body(frame, dates)])


def years_without_headings(frame):
    return delimited(
        [["", "", *frame], *body(frame, once(frame), [f"Q{each.quarter}" for each in frame.index])]
    )


def years_and_months_in_words(frame):
    return workbook(
        {"T": [["", "", *frame], *body(frame, once(frame), [MONTHS[each.quarter] for each in frame.index])]}
    )


def years_among_the_quarters(frame):
    rows = []
    for year, row in zip(
        once(frame), body(frame, [ROMAN[each.quarter] for each in frame.index]), strict=True
    ):
        rows += [[year], row] if year else [row]
    return workbook({"Table": [["Period", *frame], *rows]})


def year_in_the_first_quarter(frame):
    dates = [f"{year} Q{each.quarter}".strip() for year, each in zip(once(frame), frame.index, strict=True)]
    return delimited([["", *frame], *body(frame, [*dates[:-1], f"{dates[-1]} (p)"])])


def above_its_changes(frame):
    levels, changes = (body(each, map(str, frame.index)) for each in (frame, frame.diff()))
    return workbook({"A2": [["", *frame], *levels, ["Change on the quarter"], *changes]})


def left_of_its_changes(frame):
    rows = ([name, *cells(frame[name]), *cells(frame[name].diff())] for name in frame)
    return delimited([["", *map(str, frame.index), *map(str, frame.index)], *rows])


def contents_in_the_headings(frame):
    header = [
        "indicator",
        *(f"Constant prices, NOK million {each.year}K{each.quarter}" for each in frame.index),
    ]
    return delimited(
        [["09190: National accounts"], [], header, *([name, *cells(frame[name], "..")] for name in frame)]
    )


def dates_last(frame):
    about = [
        [*frame, ".excel_last", "20001 *Q"],
        [*(f"All of the {name}" for name in frame), "", ".DESC"],
        [48, 48, 48, "", ".NT"],
    ]
    rows = [[*cells(row), each.end_time.date(), int(each.strftime("%Y%q"))] for each, row in frame.iterrows()]
    return workbook({"Data": [*about, *rows]})


def local_midnight_in_utc(frame):
    stamps = frame.index.start_time - np.where(frame.index.quarter % 3 == 1, 1, 2).astype("timedelta64[h]")
    return delimited([["date", *frame], *body(frame, stamps.strftime("%Y-%m-%dT%H:%M:%SZ"))])


def releases_before_periods(frame):
    releases = (frame.index + 1).start_time.strftime("%Y-%m-30")
    return delimited([["release_date", "ref", *frame], *body(frame, releases, frame.index.strftime("%Y%q"))])


def vintages_down(frame):
    rows = []
    for age in (2, 0, 1):
        known = frame.iloc[: len(frame) - age] * (1 + age / 100)
        rows += body(known, [f"2031-{9 - age:02}-30"] * len(known), known.index.start_time.date)
    return delimited([["realtime_start", "date", *frame], *rows])


def only_revisions(frame):
    """Each value comes out, and is revised a quarter later."""
    rows = [
        [sdmx(each), name, (each + 1 + age).start_time.date(), value + 1 - age]
        for name, each, value in observations(frame)
        for age in (0, 1)
    ]
    return delimited([["date", "variable", "vintage", "value"], *rows])


def quarter_as_an_attribute(frame):
    header = [
        "statistics_code",
        "time_label",
        "time",
        "1_attribute_code",
        "1_attribute_label",
        "value",
        "variable",
    ]
    rows = [
        [81000, "Jahr", each.year, f"QUART{each.quarter}", f"{each.quarter}. Quartal", *german([value]), name]
        for name, each, value in observations(frame)
    ]
    return delimited([header, *rows], ";")


def dimensions_in_another_language(frame):
    rows = [
        ["Nacional", name, each.strftime("%YT%q"), *german([value])]
        for name, each, value in observations(frame)
    ]
    return delimited([["Ámbito", "Agregados", "Periodo", "Total"], *rows], ";")


def under_a_list_of_series(frame):
    about = [
        ["TERMS"],
        ["example.org/terms"],
        ["SERIES"],
        ["id", "label", "description"],
        *([name, name, "In full"] for name in frame),
    ]
    return delimited([*about, ["OBSERVATIONS"], ["date", *frame], *body(frame, frame.index.start_time.date)])


def coded_periods(frame):
    years = [[f"{year}JJ00", 1, 2, 3] for year in sorted(set(frame.index.year))]
    return delimited([["Perioden", *frame], *body(frame, frame.index.strftime("%YKW0%q")), *years], ";")


def quarters_across_years_down(frame):
    def rows(name):
        table = frame[name].groupby([frame.index.year, frame.index.quarter]).first().unstack()
        return [["Year", "Qtr1", "Qtr2", "Qtr3", "Qtr4"], *body(table, table.index)]

    return workbook({name: rows(name) for name in frame})


def below_its_years(frame):
    years = [[year, 1, 2, 3] for year in range(1950, 2030)]
    dates = [f"{year} Q{each.quarter}".strip() for year, each in zip(once(frame), frame.index, strict=True)]
    return workbook({"A2": [["", *frame], *years, *body(frame, dates)]})


def editions_before_the_dates(frame):
    rows = [
        [name, edition, sdmx(each), each.strftime("T%q-%Y"), value * size]
        for edition, size in (("Nov-2030", 2), ("Mar-2031", 1))
        for name, each, value in observations(frame)
    ]
    return delimited([["Indicator", "Edition", "TIME", "Selected", "Value"], *rows])


BULLETINS = [
    *(quartal_under_years, provisional_headings, commas_in_labels, footnotes, beside_an_annual_table),
    *(after_an_annual_sheet, after_current_prices, month_ranges, years_without_headings, dates_last),
    *(years_and_months_in_words, years_among_the_quarters, year_in_the_first_quarter, above_its_changes),
    *(left_of_its_changes, contents_in_the_headings, local_midnight_in_utc, releases_before_periods),
    *(vintages_down, only_revisions, quarter_as_an_attribute, dimensions_in_another_language),
    *(under_a_list_of_series, coded_periods, quarters_across_years_down, below_its_years),
    *(editions_before_the_dates, roman_numerals_under_years),
]
