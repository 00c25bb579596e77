from hsbqr_core.analysis.house_view import HouseView
from hsbqr_core.sources.paths.typed import figures_of, pairs_in


def view_of_pairs(text, rates=None):
    """A view that is not yet checked against any data."""
    return HouseView.of(figures_of(pairs_in(text)), rates)
