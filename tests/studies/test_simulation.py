import numpy as np
import pytest

from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.execute import execute
from hsbqr_core.studies.designs import PATTERNS, Pattern, SimulationDesign
from hsbqr_core.studies.simulation import Simulation, simulation_run
from hsbqr_core.studies.simulation_scores import rmcb_of_no_slopes, score_simulations
from hsbqr_core.topics.simulation import chain_warning, simulation_verdict

QUICK = Settings(effort="quick")
SPARSE = SimulationDesign("sparse", "normal", 100)


def made_up(prior, losses, chain_share=0.0):
    losses = np.outer(losses, np.ones(5))
    return Simulation(
        SPARSE, prior, np.zeros((len(losses), 5, 406)), losses, 4 * losses, chain_share * losses
    )


def test_estimates_come_back_in_the_datas_units(monkeypatch):
    monkeypatch.setitem(PATTERNS, "narrow", Pattern("Narrow", "", (3, -2)))
    design = SimulationDesign("narrow", "scaled", 4000)
    simulation = execute(simulation_run(design, "lasso", 4, QUICK))
    error = simulation.coefficients - design.true_coefficients()
    assert np.abs(error.mean(axis=0)).max() < 0.15
    np.testing.assert_allclose(simulation.coefficient_loss, np.square(error).mean(axis=2), rtol=1e-3)


def test_the_horseshoe_recovers_the_sparse_design_as_well_as_published():
    scores = score_simulations([execute(simulation_run(SPARSE, "horseshoe", 12, QUICK))]).set_index("level")
    assert scores.loc[0.5, ["published_rmcb", "published_rmsfe"]].tolist() == [0.034, 0.642]
    assert scores.loc[0.5, "rmcb"] < 0.034 and scores["rmcb"].max() < 0.05
    assert 0.3 < scores.loc[0.5, "rmsfe"] < 0.642


def test_chain_noise_falls_with_effort():
    design = SimulationDesign("dense", "normal", 100)
    quick, standard = (
        score_simulations([execute(simulation_run(design, "horseshoe", 2, Settings(effort=effort)))])
        for effort in ("quick", "standard")
    )
    assert quick["chain_noise"].mean() > 2 * standard["chain_noise"].mean()
    assert "More effort" in chain_warning(quick) and chain_warning(standard) is None


def test_more_repeats_reuse_the_earlier_fits_and_nothing_else_does():
    def keys(design=SPARSE, prior="lasso", repeats=3, settings=QUICK):
        return {task.key for task in simulation_run(design, prior, repeats, settings).tasks}

    assert keys() < keys(repeats=4)
    assert keys() == keys(settings=QUICK.replace(horizon=4, prior="elastic-net"))
    others = [
        keys(SimulationDesign("sparse", "normal", 400)),
        keys(SimulationDesign("sparse", "student", 100)),
        keys(prior="horseshoe"),
        keys(settings=QUICK.replace(seed=1)),
        keys(settings=QUICK.replace(effort="standard")),
    ]
    assert all(keys().isdisjoint(other) for other in others)


@pytest.mark.slow
def test_a_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    run = simulation_run(SimulationDesign("dense", "mixed", 100), "horseshoe", 2, QUICK)
    local = score_simulations([execute(run)])
    user_cache().clear()
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert score_simulations([execute(run, scheduler=cluster.scheduler_address)]).equals(local)


def test_the_standard_error_matches_the_spread_between_independent_studies():
    rng = np.random.default_rng(0)
    studies = [made_up("lasso", rng.gamma(4, size=20), chain_share=0.25) for _ in range(300)]
    scores = score_simulations(studies).query("level == 0.5")
    assert scores["rmcb"].mean() == pytest.approx(2, rel=0.02)
    assert scores["rmsfe"].mean() == pytest.approx(4, rel=0.02)
    assert scores["rmcb_se"].mean() == pytest.approx(scores["rmcb"].std(), rel=0.1)
    assert scores["chain_noise"].mean() == pytest.approx(0.25)


def test_the_verdict_names_the_winner_and_tells_a_steady_gap_from_luck():
    losses = np.array([1.0, 9, 2, 4])
    answer, detail = simulation_verdict([made_up("horseshoe", losses + 0.1), made_up("lasso", losses)])
    assert answer.startswith("Lasso comes closest") and "2.000" in answer
    assert detail.startswith("Horseshoe is next at 2.025") and "unlikely to be luck" in detail
    _, detail = simulation_verdict([made_up("horseshoe", losses[::-1] + 0.1), made_up("lasso", losses)])
    assert "small enough to be luck" in detail


def test_the_mark_to_beat():
    dense = SimulationDesign("dense", "normal", 100)
    assert rmcb_of_no_slopes(dense) == pytest.approx(0.85 * np.sqrt(200 / 201))
