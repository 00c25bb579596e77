"""A scenario beside its baseline."""

from hsbqr_core.analysis.scenario import Outcome
from hsbqr_core.charts.densities import Curve, density_chart
from hsbqr_core.charts.drivers import signed_bars
from hsbqr_core.charts.theme import GREY, Chart
from hsbqr_core.forecasting.design import Design
from hsbqr_core.wording.headline import outcome_dates

_SHOWN = 12


def scenario_density(outcome: Outcome, design: Design) -> Chart:
    sample = design.sample
    curves = [
        Curve.of_model(sample.settings.prior, outcome.scenario, "Scenario"),
        Curve(
            outcome.baseline, {"name": "Baseline", "mode": "lines", "line": {"color": GREY, "dash": "dash"}}
        ),
    ]
    return density_chart(
        f"{outcome_dates(sample, design.origin)}: scenario and baseline", sample, curves, mark_gar=True
    )


def moves_chart(outcome: Outcome, design: Design) -> Chart:
    moves = outcome.moves[outcome.moves["move"] != 0].sort_values("move", key=abs, ascending=False)
    moves = moves.assign(name=moves.index.map(design.sample.panel.names))
    top = moves.head(_SHOWN)
    figure = signed_bars(
        top.set_index("name")["move"], "Standard deviations", 2, neutral=top["name"][~top["shocked"]]
    )
    caption = (
        f"The largest of {len(moves)} moves. Coloured series were shocked; "
        "grey ones moved with them or were replayed."
    )
    return Chart("What moved", figure, moves.rename_axis("code").reset_index(), caption)
