"""One quarterly panel, written in the shape that each kind of publisher gives it."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd

from tests.loopback import workbook


def panel_frame(seed=0, start="2000Q1", length=48, late=0):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "spread": rng.normal(size=length).round(2),
            "real_gdp": (5000 * np.exp(np.cumsum(rng.normal(0.005, 0.01, length)))).round(1),
            "unemployment": (7 + np.cumsum(rng.normal(0, 0.1, length))).round(2),
        },
        index=pd.period_range(start, periods=length, freq="Q"),
    )
    frame.iloc[:late, 0] = np.nan
    return frame


def delimited(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def cells(values, missing=""):
    return [missing if np.isnan(value) else float(value) for value in values]


def sdmx(quarter):
    return f"{quarter.year}-Q{quarter.quarter}"


def observations(frame):
    return [(name, quarter, value) for name in frame for quarter, value in frame[name].dropna().items()]


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(f"{name}.csv", member)
    return content.getvalue()


def eurostat_long(frame, countries=("DE", "FR")):
    """Every series also comes unadjusted and at current prices, and France's is twice Germany's."""
    header = [
        "DATAFLOW",
        "LAST UPDATE",
        "freq",
        "unit",
        "s_adj",
        "na_item",
        "geo",
        "TIME_PERIOD",
        "OBS_VALUE",
        "OBS_FLAG",
    ]
    variants = [("CP_MEUR", "SCA", 3), ("CLV10_MEUR", "NSA", 5), ("CLV10_MEUR", "SCA", 1)]
    rows = [
        [
            "ESTAT:X(1.0)",
            "29/05/24 23:00:00",
            "Q",
            unit,
            adjusted,
            name,
            geo,
            sdmx(quarter),
            value * scale * size,
            "p" if quarter == frame.index[-1] else "",
        ]
        for unit, adjusted, scale in variants
        for size, geo in enumerate(countries, 1)
        for name, quarter, value in observations(frame)
    ]
    return delimited([header, *rows])


def ecb_long(frame):
    header = ["KEY", "FREQ", "ADJUSTMENT", "REF_AREA", "COUNTERPART_AREA", "STO", "PRICES", "TRANSFORMATION"]
    header += [
        "TIME_PERIOD",
        "OBS_VALUE",
        "OBS_STATUS",
        "PRE_BREAK_VALUE",
        "DECIMALS",
        "LAST_UPDATE",
        "TITLE",
        "UNIT_MULT",
    ]
    rows = [
        [
            f"MNA.Q.Y.DE.{name}.{prices}.{how}",
            "Q",
            "Y",
            "DE",
            "W2",
            name,
            prices,
            how,
            sdmx(quarter),
            value * scale,
            "AE"[quarter.quarter == 4],
            value if quarter.year == 2005 else "",
            1,
            f"{quarter.year + 1}-03-01",
            f"The {name}",
            6,
        ]
        for prices, how, scale in (("V", "N", 2), ("LR", "GY", 0.001), ("LR", "N", 1))
        for name, quarter, value in observations(frame)
    ]
    return delimited([header, *rows])


def oecd_long(frame):
    """Codes beside their labels, in no order, with years among the quarters."""
    header = [
        "STRUCTURE",
        "ACTION",
        "FREQ",
        "Frequency of observation",
        "REF_AREA",
        "Reference area",
        "MEASURE",
        "Measure",
    ]
    header += [
        "TIME_PERIOD",
        "Time period",
        "OBS_VALUE",
        "Observation value",
        "UNIT_MULT",
        "Unit multiplier",
        "DECIMALS",
        "Decimals",
    ]
    rows = [
        [
            "DATAFLOW",
            "I",
            freq[0],
            freq,
            "DEU",
            "Germany",
            name,
            f"The {name}",
            when,
            "",
            number,
            "",
            6,
            "Millions",
            1,
            "One",
        ]
        for name, quarter, value in observations(frame)
        for freq, when, number in [("Quarterly", sdmx(quarter), value), ("Annual", quarter.year, 4 * value)][
            : 1 + (quarter.quarter == 4)
        ]
    ]
    return delimited([header, *(rows[at] for at in np.random.default_rng(0).permutation(len(rows)))])


def bis_flat(frame):
    header = ["STRUCTURE", "FREQ:Frequency", "BORROWERS_CTY:Borrowers' country", "CG_DTYPE:Data type"]
    header += [
        "TIME_PERIOD:Time period or range",
        "OBS_VALUE:Observation Value",
        "OBS_STATUS:Observation Status",
    ]
    rows = [
        ["dataflow", "Q: Quarterly", "DE: Germany", name, sdmx(quarter), value, "A: Normal value"]
        for name, quarter, value in observations(frame)
    ]
    return delimited([header, *rows])


def statistics_canada(frame):
    header = [
        "REF_DATE",
        "GEO",
        "DGUID",
        "Prices",
        "Seasonal adjustment",
        "Estimates",
        "UOM",
        "UOM_ID",
        "SCALAR_FACTOR",
    ]
    header += ["SCALAR_ID", "VECTOR", "COORDINATE", "VALUE", "STATUS", "SYMBOL", "TERMINATED", "DECIMALS"]
    rows = [
        [
            f"{quarter.start_time:%Y-%m}",
            "Canada",
            "2016A000011124",
            prices,
            "Seasonally adjusted at annual rates",
            name,
            "Dollars",
            81,
            "millions",
            6,
            f"v{scale}{at}",
            f"1.{scale}.1.{at}",
            *cells([frame.loc[quarter, name] * scale]),
            "",
            "",
            "",
            0,
        ]
        for quarter in frame.index
        for prices, scale in (("Current prices", 2), ("Chained (2017) dollars", 1))
        for at, name in enumerate(frame)
    ]
    return zipped(table=delimited([header, *rows]), table_MetaData=b"Cube Title,Product Id\nGDP,36100104\n")


def tidy(frame):
    return (
        frame.rename_axis("date")
        .reset_index()
        .melt("date", var_name="series", value_name="amount")
        .to_csv(index=False)
        .encode()
    )


def eurostat_across(frame):
    rows = [
        [
            f"Q,{name},{geo}",
            *(
                ": m" if np.isnan(value) else f"{value * size} {'p' if at % 5 == 0 else ''}"
                for at, value in enumerate(frame[name])
            ),
        ]
        for name in frame
        for size, geo in enumerate(("DE", "FR"), 1)
    ]
    return delimited(
        [["freq,indic,geo\\TIME_PERIOD", *(f"{sdmx(each)} " for each in frame.index)], *rows], "\t"
    )


def eurostat_workbook(frame):
    """A sheet for each series, a row for each country, and a column of flags after each date."""

    def spaced(values, between):
        return [cell for value in values for cell in (value, between)]

    sheets = {"Summary": [["Contents"], ["Sheet 1", "Quarterly", "Euro"]]}
    for number, name in enumerate(frame, 1):
        sheets[f"Sheet {number}"] = [
            ["Data extracted on 29/05/2024 from [ESTAT]"],
            ["Time frequency", "", "Quarterly"],
            ["National accounts indicator", "", name],
            ["TIME", *spaced(map(sdmx, frame.index), "")],
            ["GEO (Labels)"],
            ["France", *spaced(cells(2 * frame[name], ":"), "")],
            ["Germany", *spaced(cells(frame[name], ":"), "p")],
            ["Special value"],
            [":", "not available"],
        ]
    return workbook(sheets)


def imf_across(frame):
    """Years among the quarters, and a row of flags under each row of values."""
    years = sorted(set(frame.index.year))
    header = [
        "Country Name",
        "Country Code",
        "Indicator Name",
        "Indicator Code",
        "Attribute",
        *years,
        *map(str, frame.index),
        "Base Year",
    ]
    rows = [
        ["Germany", 134, f"The {name}", name, *rest, "2010=100"]
        for name in frame
        for rest in (
            ["Value", *(9 for _ in years), *cells(frame[name])],
            ["Status", *("" for _ in years), *("K" for _ in frame.index)],
        )
    ]
    return delimited([header, *rows])


def world_bank(frame):
    header = [
        "Country Name",
        "Country Code",
        "Series Name",
        "Series Code",
        *(f"{each} [YR{each}]" for each in frame.index),
    ]
    rows = [["Germany", "DEU", f"The {name}", name, *cells(frame[name], "..")] for name in frame]
    return delimited(
        [header, *rows, [], ["Data from database: Global Economic Monitor"], ["Last Updated: 01/02/2025"]]
    )


def labels_last(frame):
    return delimited([[*map(str, frame.index), "Series"], *([*cells(frame[name]), name] for name in frame)])


def year_and_period(frame):
    rows = [[name, each.year, f"Q0{each.quarter}", value] for name, each, value in observations(frame)]
    return delimited([["series_id", "year", "period", "value"], *rows], "\t")


def years_over_quarters(frame):
    years = [each.year if each.quarter == 1 or not at else "" for at, each in enumerate(frame.index)]
    rows = [[line, name, *cells(frame[name], "...")] for line, name in enumerate(frame, 1)]
    return workbook(
        {
            "Table": [
                ["Table 1.1.6"],
                ["Line", "", *years],
                ["", "", *(f"Q{each.quarter}" for each in frame.index)],
                *rows,
            ]
        }
    )


def years_written_once(frame):
    rows = [
        [each.year if each.quarter == 1 or not at else "", f"Q{each.quarter}", *cells(frame.loc[each])]
        for at, each in enumerate(frame.index)
    ]
    return workbook({"Table": [["Year", "Quarter", *frame], *rows]})


def ons(frame):
    about = [
        ["Title", *frame],
        ["CDID", "AAAA", "ABMI", "MGSX"],
        ["PreUnit", "", "£", ""],
        ["Release date", *["23-12-2024"] * 3],
    ]
    years = [[year, 1, 2, 3] for year in sorted(set(frame.index.year))]
    quarters = [[f"{each.year} Q{each.quarter}", *cells(row)] for each, row in frame.iterrows()]
    months = [
        [f"{each.year} {each.strftime('%b').upper()}", "", "", ""]
        for each in pd.period_range(frame.index[0].asfreq("M", "S"), periods=24)
    ]
    return delimited([*about, ["Important notes"], *years, *quarters, *months])


def bundesbank(frame):
    def flagged(first, values, flag=""):
        return [first, *(cell for value in values for cell in (value, flag))]

    about = [
        ["", *(cell for name in frame for cell in (name, f"{name}_FLAGS"))],
        flagged("", (f"Germany / the {name} / quarterly" for name in frame)),
        flagged("Dezimalstellen", [2, 1, 2]),
        flagged("Stand vom", ["13.11.2026 12:42:40 Uhr"] * 3),
    ]
    rows = [
        flagged(
            sdmx(each),
            (str(cell).replace(".", ",") or "." for cell in cells(row)),
            "Vorläufiger Wert" if each.quarter == 4 else "",
        )
        for each, row in frame.iterrows()
    ]
    return delimited([*about, *rows, ["", "Bemerkung: eigene Berechnung"]], ";")


def insee(frame):
    def coded(first, values, code=""):
        return [first, *(cell for value in values for cell in (value, code))]

    about = [coded("Libellé", frame, "Codes"), coded("idBank", ["011794860", "011794861", "011794862"])]
    about += [coded("Dernière mise à jour", ["28/02/2025 08:45"] * 3), coded("Période", [""] * 3)]
    rows = [coded(f"{each.year}-T{each.quarter}", cells(row), "A") for each, row in frame[::-1].iterrows()]
    return zipped(
        valeurs_trimestrielles=delimited([*about, *rows], ";"),
        caractéristiques="idBank;Libellé\n1;PIB\n".encode(),
    )


def vendor(frame):
    about = [["20001 *Q", ".excel_last", *frame], [".DESC", "", *(f"All of the {name}" for name in frame)]]
    about += [[".NT", "", 48, 48, 48], [".T1", "", *["Q1-2000"] * 3], [".GEO", "", 134, 134, 134]]
    rows = [
        [int(f"{each.year}{each.quarter}"), each.end_time.date(), *cells(row)]
        for each, row in frame.iterrows()
    ]
    first, last = (each.end_time.date() for each in frame.index[[0, -1]])
    index = [["Item", "Series Start", "Series End", "No. Obs."], *([name, first, last, 48] for name in frame)]
    return workbook({"Index": index, "Data": [*about, *rows]})


def countries_over_names(frame):
    top = ["", "France", "", "", "Germany", "", ""]
    rows = [[f"Q{each.quarter} {each.year}", *cells(2 * row), *cells(row)] for each, row in frame.iterrows()]
    return workbook({"IFS": [top, ["", *frame, *frame], *rows]})


def own_dates(frame):
    """Each series starts in the first row, whenever it begins."""
    parts = [frame[name].dropna().iloc[:: 1 if at else -1] for at, name in enumerate(frame)]
    pairs = [part.set_axis(part.index.end_time.date).rename_axis("date").reset_index() for part in parts]
    return pd.concat(pairs, axis="columns").to_csv(index=False).encode()


def sheets(frame):
    def rows(name):
        return [["date", "value"], *([str(each), value] for each, value in frame[name].dropna().items())]

    return workbook({"Read me": [["About"], ["Some words"]], **{name: rows(name) for name in frame}})


def stata(frame):
    content, table = io.BytesIO(), frame.assign(date=frame.index.start_time)
    labels = {name: f"All of the {name}" for name in frame}
    table.to_stata(content, write_index=False, convert_dates={"date": "tq"}, variable_labels=labels)
    return content.getvalue()


def stacked(frame):
    parts = [(size * frame).assign(country=name) for size, name in ((2, "France"), (1, "Germany"))]
    return pd.concat(parts).rename_axis("date").to_csv().encode()


def transposed(frame):
    return frame.T.rename_axis("date").to_csv().encode()


WITH_COUNTRIES = [eurostat_long, eurostat_across, eurostat_workbook, countries_over_names, stacked]
LAYOUTS = [
    *WITH_COUNTRIES,
    *(ecb_long, oecd_long, bis_flat, statistics_canada, tidy, imf_across, world_bank, years_over_quarters),
    *(labels_last, year_and_period),
    *(years_written_once, ons, bundesbank, insee, vendor, own_dates, sheets, stata, transposed),
]
