"""What a record can say about the true breach rate."""

from scipy.special import betaincinv


def breach_rate_range(breaches: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval. Overlapping forecasts would make it wider."""
    low = betaincinv(breaches, count - breaches + 1, 0.025) if breaches else 0
    high = betaincinv(breaches + 1, count - breaches, 0.975) if breaches < count else 1
    return float(low), float(high)
