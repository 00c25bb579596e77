"""An outlook that is compared with a kept one, in place of the forecast of a quarter ago."""

from dataclasses import dataclass, field
from functools import cached_property

from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept.comparison import Comparison, Pair, comparison_run
from hsbqr_core.kept.matching import same_outcome
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.outlook import Get, Outlook
from hsbqr_core.sources.benchmark_data import BenchmarkData


@dataclass(frozen=True, eq=False)
class Compared(Outlook):
    kept: Kept = field(kw_only=True)
    explaining: Run[Comparison] = field(kw_only=True)

    @cached_property
    def comparison(self) -> Comparison | None:
        """None until its fits are ready."""
        return self.get(self.explaining)

    @cached_property
    def pair(self) -> Pair:
        """NamedScenario as soon as the latest forecast is."""
        assert self.latest
        then = same_outcome(self.kept, self.sample, self.origin)
        return self.comparison or Pair(self.kept, then, self.sample, self.latest)


def outlook_since(kept: Kept | None, sample: Sample, data: BenchmarkData, get: Get) -> Outlook:
    """Raises if the two cannot be compared."""
    if kept is None:
        return Outlook(sample, data, get)
    return Compared(sample, data, get, kept=kept, explaining=comparison_run(kept, sample, sample.origins[-1]))
