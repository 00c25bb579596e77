from hsbqr_core.charts.records import accuracy_by_month

__all__ = ["accuracy_by_month"]
