from hsbqr_core.charts.densities import latest_density

__all__ = ["latest_density"]
