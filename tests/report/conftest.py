import pytest

from hsbqr_core.report.formats import FORMATS
from tests.report import made_up


@pytest.fixture(scope="session")
def files():
    """The made-up report in each format."""
    return {extension: each.write(made_up.report()) for extension, each in FORMATS.items()}


@pytest.fixture(scope="session")
def on_template():
    """Its slides on a dark 4:3 .potx file with a logo and a footer."""
    template = made_up.as_potx(made_up.template(is_dark=True, footer="Bank of Nowhere"))
    return FORMATS[".pptx"].write(made_up.report(), template)
