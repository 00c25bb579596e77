import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.combining import join_panels
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from tests.loopback import euro_sheets, workbook
from tests.sources import layouts

FRAME = layouts.panel_frame()


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.to_csv().encode())
        return name

    return written


def read(*data, **flags):
    return load_panel(list(data), ReadOptions.from_flags(flags))


def test_files_that_spell_the_country_differently_are_joined_and_their_flags_read_them_again(write, hsbqr):
    gdp = write("gdp.csv", layouts.eurostat_long(FRAME[["real_gdp"]].iloc[4:]))
    others = write("others.csv", layouts.stacked(FRAME.drop(columns="real_gdp")))
    panel = read(
        others, gdp, country="FR", filter="unit=CLV10_MEUR", group="spread=Markets", transform="spread=2"
    )
    expected = 2 * FRAME.assign(real_gdp=FRAME["real_gdp"].iloc[4:])
    pd.testing.assert_frame_equal(panel.values, expected, check_like=True)
    assert (panel.default_target, panel.groups["spread"], panel.codes["spread"]) == ("real_gdp", "Markets", 2)
    shown = hsbqr("data", "show", *panel.flags, "--format", "csv").table()
    pd.testing.assert_frame_equal(shown, panel.values.rename(index=str).reset_index(names="quarter"))


def test_names_that_say_nothing_or_repeat_take_their_files_name(write):
    values = [write(f"{name}.csv", FRAME[name].rename("value")) for name in FRAME]
    pd.testing.assert_frame_equal(read(*values).values, FRAME)
    panel = read(write("a.csv", FRAME), write("b.csv", FRAME.assign(spread=FRAME["spread"] + 1)))
    assert list(panel.values) == [*FRAME, "spread (b)"]


def test_an_option_meant_for_one_file_does_not_spoil_another(write):
    thousands = FRAME["real_gdp"].round().map("{:,.0f}".format).str.replace(",", ".")
    german = write("a.csv", thousands.to_csv(sep=";").encode())
    plain = write("b.csv", FRAME[["spread"]])
    book = write("c.xlsx", layouts.sheets(FRAME))
    panel = read(german, plain, book, decimal="comma", sheet="unemployment")
    pd.testing.assert_frame_equal(
        panel.values, FRAME.assign(real_gdp=FRAME["real_gdp"].round()), check_like=True
    )
    with pytest.raises(InputError, match="No file has a sheet 'x'"):
        read(plain, book, sheet="x")


def test_annual_predictors_are_left_out_but_annual_gdp_is_refused(write):
    annual = FRAME.iloc[3::4].rename(index=lambda quarter: quarter.year).rename_axis("year")
    panel = read(write("gdp.csv", FRAME[["real_gdp"]]), write("spread.csv", annual[["spread"]]))
    assert list(panel.values) == ["real_gdp"] and "Left out: spread" in str(panel.notes)
    with pytest.raises(InputError, match=r"gdp\.csv.*annual"):
        read(write("spread.csv", FRAME[["spread"]]), write("gdp.csv", annual[["real_gdp"]]))


def test_stored_data_join_a_file_and_the_first_with_gdp_is_the_economy(write):
    bundled = load_panel("bundled")
    extra = read(write("spread.csv", FRAME[["spread"]]), "bundled", transform="spread=2")
    assert target_of(extra).is_us_gdp and extra.codes == {**bundled.codes, "spread": 2}
    assert extra.values["spread"].dropna().equals(FRAME["spread"]) and extra.monthly.values.equals(
        bundled.monthly.values
    )
    assert extra.flags == ("--data", "spread.csv", "--data", "bundled", "--transform", "spread=2")
    abroad = read(write("mine.csv", FRAME), "bundled")
    assert (abroad.default_target, abroad.is_us, abroad.recessions) == ("real_gdp", False, ())


def test_a_euro_area_workbook_keeps_its_publishers_codes_beside_a_file(write):
    book = write("EAdata.xlsx", workbook(euro_sheets("EA")))
    alone, joined = read(book), read(book, write("spread.csv", FRAME[["spread"]]))
    assert alone.recessions and alone.flags == ("--data", "EAdata.xlsx")
    assert (joined.default_target, joined.codes) == ("GDP_EA", {**alone.codes, "spread": 1})


def test_frames_and_series_are_read_by_their_dates():
    for data in (FRAME, FRAME.to_timestamp(), FRAME.reset_index(), [FRAME[name] for name in FRAME]):
        pd.testing.assert_frame_equal(load_panel(data).values, FRAME)
    assert load_panel([]) is load_panel(None) is load_panel(["bundled"])


def test_show_says_what_was_understood_and_why(write, hsbqr):
    out = hsbqr("data", "show", write("long.csv", layouts.eurostat_long(FRAME)), "--country", "de").out
    assert "3 series, 2000Q1 to 2011Q4" in out and "Target: real_gdp" in out
    assert "reaches zero" in out and "--filter s_adj: SCA, NSA" in out
    assert hsbqr("data", "show", "bundled", "--format", "csv").table()["GDPC1"].count() > 200


def test_one_countrys_gdp_never_passes_for_anothers():
    others = File("others.csv", layouts.stacked(FRAME.drop(columns="real_gdp")))
    german = File("gdp.csv", layouts.eurostat_long(FRAME[["real_gdp"]], ["DE"]))
    unlabelled = File("gdp.csv", FRAME[["real_gdp"]].to_csv().encode())
    for gdp in (german, unlabelled):
        data = OwnData([gdp, others], ReadOptions(country="Germany"))
        assert data.panel.default_target == "real_gdp" and data.economies == {}
    assert (
        "that of Germany, not France" in OwnData([german, others], ReadOptions(country="FR")).reading.problem
    )
    lender = File("us.csv", layouts.eurostat_long(FRAME[["spread"]], ["US"]))
    assert OwnData([lender, german]).panel.label == "us.csv + gdp.csv, DE"


def test_joining_drops_another_panels_guesses_about_its_target_whatever_the_series_are_called():
    main = read(FRAME)
    other = read(FRAME[["spread"]].set_axis(["--target"], axis="columns"))
    notes = join_panels([main, other]).notes
    assert other.target_notes and not set(other.target_notes) & set(notes)
    assert any(note.startswith("Guessed transformation") and "--target" in note for note in notes)
    assert set(main.notes) <= set(notes)
