from dataclasses import replace

from hsbqr_core.information.building import build_sample
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.topics import reproduce
from hsbqr_core.topics.briefing import Briefing


def describe(small, **changes):
    return provenance(build_sample(replace(small.source, **changes), small.settings), BenchmarkData())


def revised(small, quarter):
    values = small.source.values.copy()
    values.loc[quarter, "UNRATE"] += 0.001
    return describe(small, values=values)


def test_the_fingerprint_follows_values_and_codes_up_to_the_end_but_not_the_label(small):
    usual = describe(small).facts["Fingerprint"]
    assert describe(small, label="renamed.csv").facts["Fingerprint"] == usual
    assert revised(small, "2015Q1").facts["Fingerprint"] == usual
    assert revised(small, "2005Q1").facts["Fingerprint"] != usual
    assert describe(small, codes={**small.source.codes, "UNRATE": 1}).facts["Fingerprint"] != usual


def test_a_file_named_like_stored_data_is_still_a_file(small):
    assert describe(small).facts["Command"].startswith("hsbqr report --data bundled")
    lookalike = revised(small, "2005Q1")
    assert "your own files" in lookalike.notes[0] and "your own files" not in describe(small).notes[0]


def test_a_note_on_damaged_data_loses_its_path(home, small):
    (home / "data" / "fred-qd").mkdir(parents=True)
    (home / "data" / "fred-qd" / "2026-04.json.gz").write_text("not gzip")
    notes = " ".join(provenance(build_sample(load_panel(), small.settings), BenchmarkData()).notes)
    assert "2026-04.json.gz is damaged" in notes and str(home) not in notes


def test_a_combination_names_its_benchmarks_and_fingerprints_their_data(small):
    combined, nfci = small.replace(prior="combined"), small.source.values["GS10"]
    without, first, second = (
        provenance(combined, BenchmarkData(nfci=each)).facts["Benchmarks"] for each in (None, nfci, nfci + 1)
    )
    assert "Growth and NFCI" in first and "NFCI" not in without
    assert first != second


def provenance(sample, data):
    (section,) = reproduce.sections(Briefing(sample, data, execute))
    return section
