"""`hsbqr forecast` and `hsbqr backtest`."""

import pandas as pd

from hsbqr_core.analysis.risk import forecast_table
from hsbqr_core.api.reporter import Reporter
from hsbqr_core.api.request import Request
from hsbqr_core.api.steps import answer_forecast, make_backtest
from hsbqr_core.cli.options import Keep, Origin, Since, with_shared_flags
from hsbqr_core.cli.output import Format, FormatFlag, print_numbers, print_table
from hsbqr_core.forecasting.models.registry import MODEL_NAMES
from hsbqr_core.wording.headline import amount, decimals, headline, percent, tiles


@with_shared_flags()
def forecast(
    request: Request,
    origin: Origin = None,
    keep: Keep = None,
    since: Since = None,
    output: FormatFlag = Format.table,
) -> None:
    """Forecast from one origin."""
    sample, reporter = request.sample, Reporter()
    result, moves, explanation = answer_forecast(sample, origin, keep, since, reporter)
    quarter = result.origin
    if output != Format.table:
        reporter.note(*explanation)
        print_numbers(forecast_table([result], sample).assign(**moves), output)
        return

    numbers = [(tile.label, tile.value) for tile in tiles(sample, result.distribution, None)]
    if pd.notna(actual := sample.outcome[sample.row(quarter)]):
        numbers.append(("Outcome", amount(actual, sample)))
    print(
        headline(sample, quarter, result.distribution),
        *(f"  {name:<36}{value:>8}" for name, value in numbers),
        "",
        sep="\n",
    )
    if explanation:
        print(*explanation, "", sep="\n")
    levels = sample.settings.quantiles
    quantiles = pd.DataFrame(
        {"Quantile": map(percent, levels), sample.target.unit: result.distribution.quantile(levels)}
    )
    print_table(
        f"{MODEL_NAMES[sample.settings.prior]} forecast from {quarter}. {sample.target.title}",
        quantiles,
        decimals(sample) + 1,
    )


@with_shared_flags()
def backtest(request: Request, output: FormatFlag = Format.table) -> None:
    """Forecast from every origin, pseudo out-of-sample. An interrupted backtest resumes."""
    sample = request.sample
    result = make_backtest(sample, Reporter())
    table = forecast_table(result.forecasts, sample)
    if output != Format.table:
        print_numbers(table, output)
        return

    shown = table[["origin", "target_date", "actual", "gar", "shortfall", "median", "chance_of_fall"]]
    beyond = table["actual"] - table["gar"]
    is_breach = beyond > 0 if sample.settings.is_upper else beyond < 0
    shown = shown.assign(breach=is_breach.map({True: "breach", False: ""}))
    title = f"{MODEL_NAMES[result.model]} backtest. {sample.target.title} ({sample.target.unit})"
    print_table(title, shown, decimals(sample) + 1)
