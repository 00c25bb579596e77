import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.notes import settled
from hsbqr_core.sources.files.numbers import decimal_marks, parse_column, parse_number

STYLES = [(".", ""), (".", ","), (".", "'"), (".", " "), (",", ""), (",", "."), (",", " ")]


def write(number, digits, style):
    return f"{number:,.{digits}f}".translate({ord("."): style[0], ord(","): style[1]})


def read(columns, chosen=None):
    marks = settled(*decimal_marks(columns, chosen, ";"))
    return {
        name: list(parse_column(name, cells, range(2, 99), marks[name])) for name, cells in columns.items()
    }


@given(st.floats(-1e12, 1e12), st.integers(0, 6), st.sampled_from(STYLES))
def test_a_known_mark_reads_every_style(number, digits, style):
    mark = "point" if style[0] == "." else "comma"
    assert parse_number(write(number, digits, style), mark) == float(f"{number:.{digits}f}")


@given(st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=8), st.integers(0, 4), st.sampled_from(STYLES))
def test_detection_is_right_or_asks(numbers, digits, style):
    try:
        result = read({"x": [write(number, digits, style) for number in numbers]})["x"]
    except InputError as error:
        assert "far from its neighbours" in str(error) or (digits in (0, 3) and "--decimal" in str(error))
    else:
        assert result == [float(f"{number:.{digits}f}") for number in numbers]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_python_floats_round_trip(number):
    assert parse_number(repr(number), "point") == number


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("(1.5)", -1.5),
        ("−2", -2),
        ("3-", -3),
        ("2.5%", 2.5),
        ("-$1,200", -1200),
        ("1,23,456", 123456),
        ("１２", 12),
    ],
)
def test_dressed_numbers(cell, number):
    assert parse_number(cell, "point") == number


def test_missing_markers():
    assert np.isnan(read({"x": ["NA", ".", "#N/A", "", "n/a", ":", "NaN"]})["x"]).all()


@pytest.mark.parametrize("cell", ["inf", "1_000", "1e999", "1.2.3", "12 m", "12 bn", "<0.1", "1,5"])
def test_a_bad_cell_names_its_place(cell):
    with pytest.raises(InputError, match="Column 'x', row 5"):
        read({"x": ["1.5", "2.5", "3.5", cell]})


def test_columns_settle_their_own_mark_and_lend_it_only_when_they_agree():
    comma, point, doubtful = ["1,5", "2,5", "3,5"], ["1.5", "2.5", "3.5"], ["1.234"] * 3
    assert read({"a": comma, "b": point}) == {"a": [1.5, 2.5, 3.5], "b": [1.5, 2.5, 3.5]}
    assert read({"a": comma, "c": doubtful})["c"][0] == 1234
    assert read({"c": doubtful}, "point")["c"][0] == 1.234
    with pytest.raises(InputError, match=r"'c'.*--decimal"):
        read({"a": comma, "b": point, "c": doubtful})


@pytest.mark.parametrize(("cell", "cause"), [("1,234", "far from its neighbours"), ("2%", "percent sign")])
def test_a_cell_on_another_scale_is_refused(cell, cause):
    with pytest.raises(InputError, match=cause):
        read({"x": ["1.21", "1.22", cell, "1.25"]})
