from hsbqr_core.charts.records import breaches_chart, pit_histogram_chart, pit_qq_chart

__all__ = ["breaches_chart", "pit_histogram_chart", "pit_qq_chart"]
