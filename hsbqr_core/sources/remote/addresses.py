"""The publishers' addresses. Each can be replaced through an environment variable, for a mirror or a test."""

import os

FRED_QD_PAGE = "HSBQR_FREDQD_PAGE_URL"
FRED_QD_FILES = "HSBQR_FREDQD_FILES_URL"
SPF_FILES = "HSBQR_SPF_URL"
FRED_GRAPH = "HSBQR_FRED_GRAPH_URL"
FRED_API = "HSBQR_FRED_API_URL"

DEFAULTS = {
    FRED_QD_PAGE: "https://www.stlouisfed.org/research/economists/mccracken/fred-databases",
    FRED_QD_FILES: "https://www.stlouisfed.org/-/media/project/frbstl/stlouisfed/research/fred-md/quarterly",
    SPF_FILES: "https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data/"
    "survey-of-professional-forecasters",
    FRED_GRAPH: "https://fred.stlouisfed.org/graph/fredgraph.csv",
    FRED_API: "https://api.stlouisfed.org/fred",
}


def address(variable: str) -> str:
    return (os.environ.get(variable) or DEFAULTS[variable]).rstrip("/")
