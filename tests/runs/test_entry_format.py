import numpy as np

from hsbqr_core.runs.entry_format import decode, encode


def test_an_entry_with_any_flipped_bit_or_cut_anywhere_is_a_miss():
    entry = {"knots": np.random.default_rng(0).normal(size=(3, 4)), "count": np.array(7)}
    content = encode(entry)
    np.testing.assert_equal(decode(content), entry)
    for bit in range(8 * len(content)):
        flipped = bytearray(content)
        flipped[bit // 8] ^= 1 << bit % 8
        assert decode(bytes(flipped)) is None
    assert all(decode(content[:length]) is None for length in range(len(content)))
