"""Publishers' real files, against what pandas reads when it is told their layout."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions


def sheet(path, name=0, **keywords):
    return pd.read_excel(path, name, engine="calamine", **keywords)


def by_quarter(frame, fewest=1):
    frame = pd.DataFrame(frame).astype(float)
    index = (
        frame.index if isinstance(frame.index, pd.PeriodIndex) else pd.to_datetime(frame.index).to_period("Q")
    )
    groups = frame.groupby(index)
    return groups.mean().where(groups.count() >= fewest)


def quarters(frame):
    return frame.set_axis(pd.PeriodIndex(frame.index.str.replace(" ", ""), freq="Q"))


def abs_aggregates(path):
    table = sheet(path, "Data1", header=[2, 9], index_col=0)
    return by_quarter(table["Seasonally Adjusted"])


def bis(path):
    rows = pd.read_csv(path).query("BORROWERS_CTY == 'JP'").set_index("Credit gap data type")
    return quarters(rows.loc[:, "1947-Q4":].T)


def canada(path):
    return by_quarter(pd.read_csv(path, index_col=0), 3)


def eurostat_yields(path):
    row = pd.read_csv(path, sep="\t", index_col=0, dtype=str).loc["M,MCBY,EL"].rename(index=str.strip)
    return by_quarter(pd.to_numeric(row.str.split().str[0], errors="coerce").rename("MCBY"), 3)


def eurostat_gdp(path):
    rows = pd.read_csv(path).query("geo == 'DE' and unit == 'CLV10_MEUR' and s_adj == 'SCA'")
    return quarters(rows.pivot(index="TIME_PERIOD", columns="na_item", values="OBS_VALUE"))


def fred_graph(path):
    table = sheet(path, "Mixed")
    monthly, weekly = (table.iloc[:, at : at + 2].dropna() for at in (0, 2))
    return by_quarter(monthly.set_index("date"), 3).join(by_quarter(weekly.set_index("observation_date"), 12))


def haver(path):
    return by_quarter(sheet(path, index_col=1).iloc[17:, 1:], 3)


def imf_japan(path):
    table = sheet(path, header=1, index_col=0)
    return quarters(table.rename(index=lambda text: text[3:] + text[:2]))


def imf_wide(path):
    table = sheet(path, index_col=[0, 1]).loc["Germany"].T
    months = table[[" " in str(label) for label in table.index]]
    return by_quarter(months.set_axis(pd.to_datetime(months.index, format="%b %Y")), 3)


def stata(path):
    return by_quarter(pd.read_stata(path, index_col="date"))


def spf_means(path):
    tables = [each.set_index(["YEAR", "QUARTER"]) for each in sheet(path, None).values()]
    table = pd.concat(tables, axis="columns").sort_index()
    return quarters(table.set_axis([f"{year}Q{quarter}" for year, quarter in table.index]))


def toolbox(path):
    monthly, quarterly = (
        sheet(path, name, header=2, index_col=0).iloc[1:].dropna(how="all")
        for name in ("Monthly", "Quarterly")
    )
    return by_quarter(monthly, 3).join(by_quarter(quarterly), how="outer")


def oecd(path):
    return quarters(pd.read_csv(path).pivot(index="TIME", columns="VARIABLE", values="Value"))


def ons(path):
    table = pd.read_csv(path, index_col=0)
    return quarters(table[table.index.str.contains(r"\d Q\d")])


@pytest.mark.parametrize(
    ("name", "country", "independent", "target"),
    [
        ("5206001_Key_Aggregates.xlsx", None, abs_aggregates, "A2304402X"),
        ("WS_CREDIT_GAP_csv_col.csv", "Japan", bis, "ratios"),
        ("balanced_can_md.csv.gz", None, canada, "GDP_new"),
        ("estat_irt_lt_mcby_m.tsv", "Greece", eurostat_yields, "MCBY"),
        ("eurostat_namq_10_gdp_linear.csv.gz", "DE", eurostat_gdp, "B1GQ"),
        ("fredgraph.xlsx", None, fred_graph, "unrate"),
        ("haver.xlsx", None, haver, "SP5TRE"),
        ("imf_ifs_japan.xlsx", None, imf_japan, "Gross Domestic Product, Real"),
        ("imf_ifs_wide.xlsx", "Germany", imf_wide, "Industrial Production"),
        ("macro.dta", None, stata, "realgdp"),
        ("meanGrowth.xlsx", None, spf_means, "drgdp2"),
        ("nowcasting_toolbox.xlsx", None, toolbox, "Name target"),
        ("oecd_economic_outlook.csv.gz", None, oecd, "GDPV"),
        ("ons_abmi.csv", None, ons, "Gross Domestic Product"),
    ],
)
def test_every_value_equals_an_independent_read(real_data, name, country, independent, target):
    panel = load_panel(real_data / "agencies" / name, ReadOptions(country=country))
    expected = (
        independent(real_data / "agencies" / name).astype(float).dropna(how="all").dropna(how="all", axis=1)
    )
    assert set(panel.values) == set(expected) and target in panel.default_target
    read = panel.values.dropna(how="all")
    assert list(read.index) == list(expected.index)
    np.testing.assert_allclose(read, expected[read.columns], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "target", "codes"),
    [
        ("late_negative.csv", "real_gdp", [5, 2, 1]),
        ("unlabelled_growth.csv", "real_gdp", [5, 1, 1]),
        ("long.csv", "real_gdp", [5, 2]),
        ("wide_flags.tsv", "real_gdp", [5, 2]),
        ("transposed_flags.csv", "real_gdp", [5, 2]),
        ("long_code_and_label.csv", "OBS_VALUE", [5]),
        ("sdmx_one_series.csv", "ACC.Q.XX", [5]),
        ("component_first.csv", "Gross Domestic Product, Real", [5, 5]),
        ("current_prices.csv", "GDP, constant prices", [5, 5]),
        ("gr_is_greece.csv", "GDP_GR", [5, 2]),
        ("total_return.csv", "real_gdp", [5, 5]),
        ("vendor_rows.xlsx", "RGDP@XX", [5, 2]),
        ("index_sheet.xlsx", "Real GDP", [2, 5]),
        ("id_row_wins.xlsx", "Z2", [5, 2]),
        ("years_then_quarters.csv", "Real GDP", [5]),
        ("paired_dates.csv", "real_gdp", [5, 1]),
        ("same_dates_twice.csv", "real_gdp", [5]),
        ("stale_first.csv", "gdp_v2020", [5]),
    ],
)
def test_files_that_were_refused_or_misread(real_data, name, target, codes):
    panel = load_panel(real_data / "cases" / name)
    assert (panel.default_target, list(panel.codes.values())) == (target, codes)
    assert (panel.target_form, panel.values[target].count()) == ("level", 60)
