"""Random numbers for sixteen chains at once. Each lane has its own xoshiro128+ stream."""

import math

import numpy as np

from hsbqr_core.sampling.compiling import helper
from hsbqr_core.sampling.lanes import (
    LaneArray,
    Lanes,
    any_lane,
    bits_of,
    from_bits,
    full,
    lane_array,
    sqrt,
    to_float,
    where,
    wrapping_sum,
)
from hsbqr_core.sampling.schedule import WIDTH

# Adding this to a float32 rounds it to a whole number e, and leaves the exponent of 2^e in its lowest bits.
_ROUNDER = 1.5 * 2**23 + 127


def seeded_streams(seed: np.random.SeedSequence) -> np.ndarray:
    """The state of sixteen generators, which the kernels take as `rng`."""
    streams = lane_array(4, dtype=np.uint32)
    streams[:] = seed.generate_state(4 * WIDTH).reshape(4, WIDTH)
    return streams


@helper
def log(x: Lanes) -> Lanes:
    """log(2^e m) = e log 2 + 2 atanh((m - 1) / (m + 1)), to float32 precision, for positive x."""
    bits = bits_of(x)
    exponent = to_float(bits >> 23) - 127
    mantissa = from_bits((bits & 0x007FFFFF) ^ 0x3F800000)
    small = mantissa < math.sqrt(2)
    mantissa = where(small, mantissa, mantissa * 0.5)
    s = (mantissa - 1) / (mantissa + 1)
    s2 = s * s
    series = 2 + s2 * (2 / 3 + s2 * (2 / 5 + s2 * (2 / 7 + s2 * (2 / 9))))
    return where(small, exponent, exponent + 1) * math.log(2) + s * series


@helper
def exp(x: Lanes) -> Lanes:
    """2^e exp(x - e log 2), to float32 precision. Beyond ±60, x counts as ±60."""
    x = where(x < -60, -60.0, where(x < 60, x, 60.0))
    shifted = x * (1 / math.log(2)) + _ROUNDER
    r = x - (shifted - _ROUNDER) * math.log(2)
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return series * from_bits(bits_of(shifted) << 23)


@helper
def uniform(rng: LaneArray) -> Lanes:
    """Strictly inside (0, 1)."""
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    output = wrapping_sum(a, d)
    c, d = c ^ a, d ^ b
    rng[0], rng[1], rng[2], rng[3] = a ^ d, b ^ c, c ^ (b << 9), (d << 11) ^ (d >> 21)
    return (to_float(output >> 9) + 0.5) * 2.0**-23


@helper
def exponential(rng: LaneArray) -> Lanes:
    return 0 - log(uniform(rng))


@helper
def normal_pair(rng: LaneArray) -> tuple[Lanes, Lanes]:
    """Box-Muller, with the sine and cosine of the half angle from their Taylor series."""
    radius = sqrt(2 * exponential(rng))
    x = (uniform(rng) - 0.5) * math.pi
    x2 = x * x
    sine = x + x * x2 * (-1 / 6 + x2 * (1 / 120 + x2 * (-1 / 5040 + x2 * (1 / 362880 - x2 * (1 / 39916800)))))
    cosine = 1 + x2 * (-1 / 2 + x2 * (1 / 24 + x2 * (-1 / 720 + x2 * (1 / 40320 - x2 * (1 / 3628800)))))
    return radius * (1 - 2 * sine * sine), radius * 2 * sine * cosine


@helper
def fill_normal(out: LaneArray, count: int, rng: LaneArray) -> None:
    """Fill the first `count` entries, and one more when `count` is odd."""
    for pair in range((count + 1) // 2):
        out[2 * pair], out[2 * pair + 1] = normal_pair(rng)


@helper
def gamma(shape: float, rng: LaneArray) -> Lanes:
    """Unit rate and shape of at least 1 (Marsaglia and Tsang 2000). A lane keeps its first accepted draw."""
    d = shape - 1 / 3
    draw = full(-1.0)
    while any_lane(draw < 0):
        x = normal_pair(rng)[0]
        root = 1 + x * (1 / math.sqrt(9 * d))
        v = root * root * root
        accepted = log(uniform(rng)) < 0.5 * x * x + d * (1 - v + log(where(v < 1e-30, 1e-30, v)))
        draw = where(draw < 0, where(accepted, d * v, -1.0), draw)
    return draw


@helper
def reciprocal_inverse_gaussian(over_mean: Lanes, over_shape: Lanes, normal: Lanes, rng: LaneArray) -> Lanes:
    """1/x for x ~ InverseGaussian(1/over_mean, 1/over_shape), after Michael, Schucany and Haas (1976).

    Written for the reciprocal, every term is positive: nothing cancels when the mean is huge.
    """
    y = 0.5 * over_shape * normal * normal + 1e-15
    root = over_mean + y + sqrt(y * (y + 2 * over_mean))
    return where(uniform(rng) * (root + over_mean) < root, root, over_mean * over_mean / root)
