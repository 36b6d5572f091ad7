"""The rules of Newton's method and of load control, which hold alike in Python and in `ordinary_steps`."""

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import kernel

MOST_ITERATIONS = 25
TOLERANCE = 1e-6  # of the last correction, over the displacement


def judge(size: float, total: float, last_size: float) -> tuple[bool, bool, bool]:
    """Whether a correction of this size diverges; is small enough; and leaves the factorisation of use.

    Close to the answer the factorisation is kept for as long as it gains a digit in each iteration.
    """
    total += 1e-4
    return not size < 1.0, size <= TOLERANCE * total, size <= 1e-3 * total and size <= last_size / 10


def next_factor(factor: float, stride: float, goal: float) -> float:
    return goal if factor + 1.01 * stride >= goal else factor + stride


def choose_predictor(stride: float, last_stride: float) -> tuple[bool, bool]:
    """Whether the last step is a guide to one of this length; and whether the two are equal."""
    return stride <= 2.01 * last_stride, abs(stride - last_stride) < 1e-6 * last_stride


@kernel
def extrapolate(
    out: Floats,
    cubic: Floats,
    last: Floats,
    before: Floats,
    after: Floats,
    stride: float,
    x: float,
    again: bool,
) -> None:
    """A step along the cubic that fits the `last` one and the rates at its ends, at x times its stride.

    Over equal steps the cubic misses by nearly the same each time. So `cubic` keeps what it gives, and
    `again` adds its last miss.
    """
    for n in range(len(out)):
        for i in range(6):
            slopes = (1 + x) * after[n, i] + x * before[n, i]
            step = (1 + x) * stride * slopes - x * x * (3 + 2 * x) * last[n, i]
            out[n, i] = step + (last[n, i] - cubic[n, i]) if again else step
            cubic[n, i] = step
