"""Numbers in bulk are written exactly as Python writes each."""

import numpy as np

from intrados.numerics.decimals import comma_separated


def _hard_cases():
    twos, tens = 2.0 ** np.arange(-1074, 1024), np.array([float(f"1e{k}") for k in range(-323, 309)])
    edges = np.concatenate([twos, tens, [0.0, np.inf, np.finfo(float).max, 2.0**53 + 2, 9007199254740993e3]])
    return np.concatenate([edges, np.nextafter(twos, 0), np.nextafter(tens, 0), np.nextafter(tens, np.inf)])


def test_every_kind_of_number_is_written_as_repr_writes_it():
    random, count = np.random.default_rng(0), 20_000
    any_bits = random.integers(0, 0x7FF << 52, count).view(float)
    subnormal, whole = np.arange(1, 2000).view(float), random.integers(0, 10**18, count).astype(float)
    short = random.integers(1, 10**5, count) / 10.0 ** random.integers(-15, 12, count)
    ties = random.integers(2**49, 2**53, count) / 2.0 ** random.integers(1, 5, count)
    numbers = np.concatenate([_hard_cases(), any_bits, subnormal, whole, short, ties])
    found = bytes(comma_separated([numbers, -numbers], [b""])).decode().split("\r\n")
    assert found == [*(f"{one!r},{-one!r}" for one in numbers.tolist()), ""]


def test_texts_stand_between_numbers_and_for_absent_ones():
    texts = [b'""', '"é"'.encode(), b"x" * 100]
    found = comma_separated([np.array([1, 2]), np.array([np.nan, 0.5]), np.array([0, 1])], texts)
    assert bytes(found).decode() == f'"é","",""\r\n{"x" * 100},0.5,"é"\r\n'
