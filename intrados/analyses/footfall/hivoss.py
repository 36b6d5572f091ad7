"""The rules of HiVoSS, Design of Footbridges (2008), in newtons, metres and seconds.

Arrays by direction are vertical, lateral and longitudinal. The manual says which rules have been confirmed.
"""

import numpy as np

from intrados.numerics.arrays import Floats, Ints

DIRECTIONS = ("vertical", "lateral", "longitudinal")
VERTICAL, LATERAL, LONGITUDINAL = range(3)
GROUP = 15  # walkers on the whole deck, in class TC1
DENSITIES = {"TC2": 0.2, "TC3": 0.5, "TC4": 1.0, "TC5": 1.5}
WALKER = 700.0  # the weight of one
COUNTS = 0.05  # of the bridge's modal mass: the walkers' own counts if it is more
FORCES = np.array([280.0, 35.0, 140.0])  # of one walker
# The accelerations up to which comfort is of class 1, 2 and 3. The guide has none along the deck.
LIMITS = np.array([[0.5, 1.0, 2.5], [0.1, 0.3, 0.8], [0.1, 0.3, 0.8]])
COMFORT = ("maximum", "medium", "minimum", "unacceptable")
TRIGGER = 0.1  # the lateral acceleration at which walkers begin to fall in step
_NEGATIVE_DAMPING = 300.0  # the lateral force of one walker, over the speed of the deck

_STEPS = [1.25, 1.7, 2.1, 2.3, 2.5, 3.4, 4.2, 4.6], [0, 1, 1, 0, 0, 0.25, 0.25, 0]
_SWAYS = [0.5, 0.7, 1.0, 1.2], [0, 1, 1, 0]
HIGHEST, LOCKING = _STEPS[0][-1], (_SWAYS[0][0], _SWAYS[0][-1])
EVER_LOCKING = 1.3  # hertz: lock-in is held possible in any lateral mode below this, beyond the guide
CORNERS = np.array([*_SWAYS[0], *_STEPS[0]])  # of `reduction`


def reduction(frequency: float) -> Floats:
    """[direction] psi: how likely it is that the pace, or its second harmonic, meets this frequency."""
    return np.array([np.interp(frequency, *curve) for curve in (_STEPS, _SWAYS, _STEPS)])


def in_step(density: float, walkers: float, damping: float) -> float:
    """The number of walkers, all in step, who act as this stream does."""
    return float(10.8 * np.sqrt(damping * walkers) if density < 1 else 1.85 * np.sqrt(walkers))


def classes(accelerations: Floats) -> Ints:
    """[direction] from 1 to 4."""
    return np.asarray(1 + (accelerations[:, None] > LIMITS).sum(axis=1))


def critical_walkers(frequency: float, damping: float, mean_square: float) -> float:
    """So many cancel the damping of a mode of unit mass, which has this mean square of sway on the deck.

    For a sine that square is 1 / (2 m), which gives the guide's 8 pi damping m f / k.
    """
    return float(4 * np.pi * damping * frequency / (_NEGATIVE_DAMPING * mean_square))
