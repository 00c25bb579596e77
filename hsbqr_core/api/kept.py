"""--keep and --since, for the commands and for Python."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from hsbqr_core.api.reporter import Reporter, with_progress
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.sample import Sample
from hsbqr_core.kept import store
from hsbqr_core.kept.comparison import Comparison, comparison_run
from hsbqr_core.kept.keeping import keeping_run
from hsbqr_core.kept.outlook import Kept
from hsbqr_core.runs.plans import benchmark_data_for
from hsbqr_core.wording.kept import labels_of


@dataclass(frozen=True)
class KeepAndCompare:
    keeping: Run[Kept] | None
    kept: Kept | None  # to compare with
    comparing: Run[Comparison] | None

    @classmethod
    def plan(cls, sample: Sample, origin: pd.Period, keep: str | None, since: str | None) -> Self:
        """Whatever is refused is refused here, before anything is fitted or written."""
        keeping = None
        if keep is not None:
            name = store.free_name(str(keep))
            keeping = keeping_run(name, sample, benchmark_data_for(sample), origin, labels_of)
        kept = None if since is None else store.find(str(since)).opened()
        return cls(keeping, kept, comparison_run(kept, sample, origin) if kept else None)

    def compare(self) -> Comparison | None:
        return with_progress(self.comparing) if self.comparing else None

    def keep(self, reporter: Reporter) -> None:
        if self.keeping:
            stored = store.save(with_progress(self.keeping))
            reporter.note(f"Kept as '{stored.name}', in {stored.path}")
