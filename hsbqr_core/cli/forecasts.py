"""`hsbqr forecast` and `hsbqr backtest`."""

from typing import Annotated

import pandas as pd
import typer

from hsbqr_core.cli.options import Request, with_shared_flags
from hsbqr_core.cli.output import (
    Format,
    FormatFlag,
    describe_data,
    note,
    print_numbers,
    print_table,
    warn,
    with_progress,
)
from hsbqr_core.forecasting.headline import amount, decimals, headline, percent, tiles
from hsbqr_core.forecasting.models import MODEL_NAMES
from hsbqr_core.forecasting.notes import data_note, sampler_report
from hsbqr_core.forecasting.tables import forecast_table
from hsbqr_core.runs.outlook import selected_forecast
from hsbqr_core.runs.plans import backtest_run, benchmark_data_for
from hsbqr_core.sources.quarters import parse_quarter


@with_shared_flags()
def forecast(
    request: Request,
    origin: Annotated[
        str | None, typer.Option(metavar="QUARTER", help="Forecast from here. Default: the latest.")
    ] = None,
    output: FormatFlag = Format.table,
) -> None:
    """Forecast from one origin."""
    sample = request.sample
    quarter = sample.origins[-1] if origin is None else parse_quarter(origin)
    run = selected_forecast(sample, benchmark_data_for(sample), quarter)
    describe_data(sample)
    result = with_progress(run)
    report, warning = sampler_report([result], sample)
    note(data_note(sample, quarter), report)
    warn([warning])
    if output != Format.table:
        print_numbers(forecast_table([result], sample), output)
        return

    numbers = [(tile.label, tile.value) for tile in tiles(sample, result.distribution, None)]
    if pd.notna(actual := sample.outcome[sample.row(quarter)]):
        numbers.append(("Outcome", amount(actual, sample)))
    print(
        headline(sample, quarter, result.distribution),
        *(f"  {name:<24}{value:>8}" for name, value in numbers),
        "",
        sep="\n",
    )
    levels = sample.settings.quantiles
    quantiles = pd.DataFrame(
        {"Quantile": map(percent, levels), sample.target.unit: result.distribution.quantile(levels)}
    )
    print_table(
        f"{MODEL_NAMES[sample.settings.prior]} forecast from {quarter}", quantiles, decimals(sample) + 1
    )


@with_shared_flags()
def backtest(request: Request, output: FormatFlag = Format.table) -> None:
    """Forecast from every origin, pseudo out-of-sample. An interrupted backtest resumes."""
    sample = request.sample
    describe_data(sample)
    result = with_progress(backtest_run(sample.settings.prior, sample, benchmark_data_for(sample)))
    report, warning = sampler_report(result.forecasts, sample)
    note(data_note(sample, sample.origins[-1]), report)
    warn([warning])
    table = forecast_table(result.forecasts, sample)
    if output != Format.table:
        print_numbers(table, output)
        return

    shown = table[["origin", "target_date", "actual", "gar", "shortfall", "median", "chance_of_fall"]]
    shown = shown.assign(breach=(table["actual"] < table["gar"]).map({True: "breach", False: ""}))
    title = f"{MODEL_NAMES[result.model]} backtest: {sample.target.label} ({sample.target.unit})"
    print_table(title, shown, decimals(sample) + 1)
