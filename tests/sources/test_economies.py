import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.economies import economy_named, find_economy


@pytest.mark.parametrize(
    ("code", "spellings"),
    {
        "KOR": ["South Korea", "Korea, Rep.", "korea", "KR"],
        "GBR": ["UK", "U.K.", "the United Kingdom", "GB"],
        "TUR": ["Türkiye", "Turkiye", "TURKEY"],
        "MEX": ["MEX", " mx ", "México"],
        "CZE": ["Czechia", "Czech Republic"],
        "SVK": ["Slovakia", "Slovak Republic"],
        "TWN": ["Taiwan, China", "Taiwan"],
        "BIH": ["Bosnia & Herzegovina"],
        "EMU": ["Euro area", "XM"],
    }.items(),
)
def test_everyday_names_and_codes_give_one_economy(code, spellings):
    assert {economy_named(spelling).code for spelling in spellings} == {code}


@pytest.mark.parametrize("region", ["World (WBG members)", "WLD", "EMDE South Asia", "5R", ""])
def test_a_region_is_no_economy(region):
    assert find_economy(region) is None


@pytest.mark.parametrize(
    ("slip", "meant"), [("Mexcio", "Mexico"), ("Brasil", "Brazil"), ("Saudi", "Saudi Arabia")]
)
def test_a_slip_gets_the_nearest_name(slip, meant):
    with pytest.raises(InputError, match=f"Did you mean {meant}"):
        economy_named(slip)
