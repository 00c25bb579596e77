"""A stand-in, on this machine, for the two Feds, the FRED API, Zenodo, the World Bank and the BIS.

    with Publishers() as server:
        environment = server.environment  # points every download at the server
        server.fail("prob.xlsx", "html")

Its FRED-QD and FRED-MD are the bundled panel in their layouts, and the rest is made up around that panel.
A file is served only from the folder in which the real site is known to keep it.
"""

import json
import re
import threading
import time
from contextlib import suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd

from hsbqr_core.information.target import target_of
from hsbqr_core.sources.publishers.bundled import bundled_panel
from hsbqr_core.sources.publishers.registry import ADDRESSES
from tests.past_vintages import fred_md_archive, fred_md_file, gdp_rows, gdp_vintages, zipped
from tests.workbooks import workbook
from tests.world_files import made_up

VINTAGE = "2026-09"
KEY = "0123456789abcdef0123456789abcdef"
WEB_PAGE = b"<!DOCTYPE html><html><body>Sorry, we cannot find that page.<br></body></html>"
EARLY_ARCHIVE = "historical_fred-md.zip"
MD_ARCHIVE = "historical-vintages-of-fred-md-2015-01-to-2025-12.zip"
QD_ARCHIVE = "historical-vintages-of-fred-qd-2018-05-to-2025-12.zip"
EURO_ARCHIVE = "EA-MD-QD-2026-08.zip"
_KNOWN_PATHS = re.compile(
    r"/fred-databases|/fredgraph.csv|/fred-md/historical[^/]*zip"
    r"|/fred-md/(quarterly/(current|202[6-9]-[^/]*-qd)|monthly/(current|202[6-9]-[^/]*-md)).csv"
    r"|/spf/(data-files/files/Individual_RGDP|historical-data/(medianGrowth|prob)).xlsx"
    r"|/real-time-data/data-files/xlsx/routputMvQd.xlsx"
    r"|/api/records/10514667/versions/latest|/api/records/1/files/[^/]*zip/content"
)


@cache
def fred_qd_file(last="2026Q2"):
    panel = bundled_panel()
    values = panel.values.loc[:last]
    dated = values.set_axis([f"{quarter.month}/1/{quarter.year}" for quarter in values.index])
    head = [["sasdate", *values], ["factors", *"1" * values.shape[1]], ["transform", *panel.codes.values()]]
    return ("".join(",".join(map(str, row)) + "\n" for row in head) + dated.to_csv(header=False)).encode()


@cache
def spf_files():
    rng = np.random.default_rng(0)
    levels = [["YEAR", "QUARTER", "ID", "INDUSTRY", *(f"RGDP{step}" for step in range(1, 7))]]
    median = [["YEAR", "QUARTER", *(f"drgdp{step}" for step in range(2, 7))]]
    recess = [["YEAR", "QUARTER", *(f"RECESS{step}" for step in range(1, 6))]]
    for origin, growth in target_of(bundled_panel()).values.loc["1968Q3":].clip(-4, 7).items():
        survey = [(origin + 1).year, (origin + 1).quarter]
        centre = 2.5 + (growth - 2.5) * 0.5 ** np.arange(1, 6)
        for respondent in range(1, 13):
            path = 1000 * np.exp(np.cumsum([0, *(centre + rng.normal(size=5))]) / 400)
            levels.append([*survey, respondent, "#N/A", *path.round(4)])
        median.append([*survey, *centre.round(4)])
        recess.append([*survey, *(100 / (1 + np.exp(0.7 * centre))).round(4)])
    other = [["YEAR", "QUARTER", "PRGDP1"], [1968, 4, 1.0], [1969, 1, 2.0]]
    return {
        "Individual_RGDP.xlsx": workbook({"RGDP": levels}),
        "medianGrowth.xlsx": workbook({"NGDP": other, "RGDP": median}),
        "prob.xlsx": workbook({"PRGDP": other, "RECESS": recess}),
    }


@cache
def nfci_file():
    weeks = pd.date_range("1971-01-08", "2026-08-14", freq="W-FRI", name="observation_date")
    stress = -bundled_panel().values["T10YFFM"].reindex(weeks.to_period("Q")).ffill() / 2
    return pd.DataFrame({"NFCI": stress.to_numpy().round(3)}, index=weeks).to_csv().encode()


@cache
def monthly_files():
    return {
        f"{VINTAGE}-md.csv": fred_md_file(bundled_panel().monthly.values),
        "routputMvQd.xlsx": workbook({"routput": gdp_rows(gdp_vintages("2008-01", "2026-10"))}),
    }


@cache
def archives():
    """They hold only a few of the vintages that their names promise."""
    qd = {"2019m1": fred_qd_file("2018Q4"), "2020m05": fred_qd_file("2020Q1")}
    return {
        EARLY_ARCHIVE: fred_md_archive(pd.period_range("2008-07", "2009-06", freq="M")),
        MD_ARCHIVE: fred_md_archive(["2015-01", "2025-12"]),
        QD_ARCHIVE: zipped(
            {f"FRED-QD 2018-05 to 2025-12/FRED-QD_{name}.csv": file for name, file in qd.items()}
        ),
    }


def euro_sheets(economy, is_raw=False):
    """Bundled series under EA-MD-QD's names and codes, with an interest rate that goes negative.

    In the raw copy a member's consumer prices are seasonal. The euro area's are adjusted at their source.
    """
    panel, swing = bundled_panel(), {"EA": 1.0, "DE": 1.5, "EL": 3.0}[economy]
    months = panel.monthly.values.loc["2000-01":].reindex(pd.period_range("2000-01", "2026-08", freq="M"))
    gdp = 100 * (panel.values["GDPC1"] / 14_000) ** swing
    if is_raw:
        seasonal = "HOUST" if economy == "EA" else "CPIAUCSL"
        months[seasonal] *= 1 + 0.006 * np.cos(2 * np.pi * months.index.month / 6)
    series = {  # the values, frequency, aggregation and code
        f"GDP_{economy}": (gdp.set_axis(gdp.index.asfreq("M", "end")), "Q", 2, 2),
        f"UNETOT_{economy}": (swing * months["UNRATE"], "M", 1, 4),
        f"HICPOV_{economy}": (months["CPIAUCSL"], "M", 1, 2),
        "LTIRT_EACC" if economy == "EA" else f"LTIRT_{economy}": (months["GS10"] - 2, "M", 1, 4),
        f"IPMN_{economy}": (months["INDPRO"], "M", 1, 3),
        f"REER42_{economy}": (months["EXCAUSx"], "M", 1, 5),
        f"CAREG_{economy}": (months["HOUST"], "M", 2, 2),
    }
    values = pd.DataFrame({name: about[0] for name, about in series.items()}, months.index).round(4)
    cells = values.astype(object).fillna("").to_numpy()
    data = [[month.start_time, *row] for month, row in zip(values.index, cells, strict=True)]
    info = [[name, frequency, how, 5, code, 5] for name, (_, frequency, how, code) in series.items()]
    return {
        "data": [["Time", *values], *data],
        "info": [["Name", "Frequency", "Aggregation", "TR1", "TR2", "TR3"], *info],
    }


@cache
def euro_workbook(economy, is_raw=False):
    return workbook(euro_sheets(economy, is_raw))


@cache
def euro_archive(is_raw_first=False):
    """Each workbook is there twice, as in the publisher's ZIP."""
    folders = [("EA-MD-QD-2026-08", False), ("EA-MD-QD-2026-08/raw", True)]
    books = {
        f"{folder}/{economy}data.xlsx": euro_workbook(economy, is_raw)
        for folder, is_raw in (reversed(folders) if is_raw_first else folders)
        for economy in ("DE", "EA", "EL")
    }
    return zipped(books | {"EA-MD-QD-2026-08/_data_description.pdf": b"%PDF-1.4"})


def _fred_series():
    months = pd.date_range("1960-01-01", "2026-08-01", freq="MS")
    wave = np.sin(np.arange(len(months)) / 9).round(4)
    years = pd.date_range("1960-01-01", periods=60, freq="YS")
    return {
        "TESTSPREAD": ("Test Bond Spread", "Percent", "Monthly", pd.Series(wave, months)),
        "TESTSALES": (
            "Test Sales",
            "Dollars",
            "Monthly",
            pd.Series(100 + wave + np.arange(len(wave)), months),
        ),
        "TESTANNUAL": ("Test Harvest", "Tons", "Annual", pd.Series(np.arange(1.0, 61), years)),
    }


class Publishers:
    def __init__(self):
        links = [f"monthly/{VINTAGE}-md.csv", f"quarterly/{VINTAGE}-qd.csv", *archives()]
        page = "".join(f'<a href="/fred-md/{link}?sc_lang=en&amp;hash=1"></a>' for link in links)
        self.files = {  # by the last part of the path
            "fred-databases": f"<html>{page}".encode(),
            f"{VINTAGE}-qd.csv": fred_qd_file(),
            "fredgraph.csv": nfci_file(),
            **spf_files(),
            **monthly_files(),
            **archives(),
            EURO_ARCHIVE: euro_archive(),
        }
        self.series = _fred_series()  # by id: title, units, frequency, observations
        self.world = None  # what the World Bank and the BIS serve; by default, made up
        self.requests = []  # the time and the address of each
        self.agents = {}  # the User-Agent, by address
        self._failures = []
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.publishers = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        link = f"{self.url}/api/records/1/files/{EURO_ARCHIVE}/content"
        self.files["latest"] = json.dumps(
            {"files": [{"key": EURO_ARCHIVE, "links": {"self": link}}]}
        ).encode()
        self.environment = {
            "HSBQR_FREDQD_PAGE_URL": f"{self.url}/fred-databases",
            "HSBQR_FREDQD_FILES_URL": f"{self.url}/fred-md/quarterly",
            "HSBQR_SPF_URL": f"{self.url}/spf",
            "HSBQR_FRED_GRAPH_URL": f"{self.url}/fredgraph.csv",
            "HSBQR_FRED_API_URL": f"{self.url}/fred",
            "HSBQR_EURO_AREA_URL": f"{self.url}/api/records/10514667/versions/latest",
            "HSBQR_WORLD_BANK_URL": f"{self.url}/v2",
            "HSBQR_BIS_URL": f"{self.url}/static/bulk",
            "no_proxy": "127.0.0.1",
        }
        assert self.environment.keys() >= ADDRESSES.keys(), "a download could leave this machine"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def fail(self, part, how, times=10**6):
        """Fail addresses with `part` by a status, or by "html", "hang", "trickle", "cut" or "drop"."""
        self._failures.append([part, how, times])

    def count(self, part):
        return sum(part in address for _, address in self.requests)

    def _failure(self, address):
        for failure in self._failures:
            if failure[0] in address and failure[2]:
                failure[2] -= 1
                return failure[1]
        return None

    def _reply(self, address):
        parts = urlsplit(address)
        if parts.path.startswith("/v2/country/"):
            return 200, (self.world or made_up()).reply(parts.path, parts.query)
        if bulk := re.fullmatch(r"/static/bulk/(WS_(TC|SPP)_csv_col).zip", parts.path):
            return 200, (self.world or made_up()).bulk_file(bulk[1])
        if not parts.path.startswith("/fred/"):
            name = (
                parts.path.removesuffix("/content").rpartition("/")[2]
                if _KNOWN_PATHS.fullmatch(parts.path)
                else None
            )
            return 200, self.files.get(name, WEB_PAGE)
        query = {name: values[0] for name, values in parse_qs(parts.query).items()}
        if query.get("api_key") != KEY:
            return 400, b'<error message="Bad Request. The value for variable api_key is not registered."/>'
        if parts.path.endswith("/search"):
            text = query["search_text"].lower()
            names = [name for name, about in self.series.items() if text in f"{name} {about[0]}".lower()]
        elif query["series_id"] in self.series:
            names = [query["series_id"]]
        else:
            return 400, b'<error message="Bad Request. The series does not exist."/>'
        if parts.path.endswith("/observations"):
            rows = "".join(
                f'<observation date="{day:%Y-%m-%d}" value="{"." if np.isnan(value) else value}"/>'
                for day, value in self.series[names[0]][3].items()
            )
            return 200, f"<observations>{rows}</observations>".encode()
        return 200, f'<seriess count="{len(names)}">{"".join(map(self._about, names))}</seriess>'.encode()

    def _about(self, name):
        title, units, frequency, _ = self.series[name]
        return (
            f'<series id="{name}" title="{title}" units="{units}" frequency="{frequency}" '
            'seasonal_adjustment="Seasonally Adjusted" observation_start="1960-01-01" '
            'observation_end="2026-08-01" realtime_start="2026-09-01" realtime_end="2026-09-01" '
            'last_updated="2026-09-01 08:00:00-05"/>'
        )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        publishers = self.server.publishers
        publishers.requests.append((time.monotonic(), self.path))
        how, (status, body) = publishers._failure(self.path), publishers._reply(self.path)
        agent = publishers.agents[self.path] = self.headers["User-Agent"]
        if "/api/records/" in self.path and agent.startswith("python-requests"):
            how = 403  # as Zenodo is reported to
        if how == "hang":
            publishers._closing.wait()
        if how in ("hang", "drop"):
            return
        if how == "html" or isinstance(how, int):
            status, body = 200 if how == "html" else how, WEB_PAGE
        with suppress(ConnectionError):  # the client may have given up
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if how == "trickle":
                while not publishers._closing.wait(0.02):
                    self.wfile.write(b" ")
            else:
                self.wfile.write(body[: len(body) // 2] if how == "cut" else body)

    def log_message(self, *_):
        """Silent: addresses hold the key."""
