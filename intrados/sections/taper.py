"""A section whose sizes vary linearly between stations."""

from dataclasses import dataclass

import numpy as np

from intrados.sections.plates import Floats
from intrados.sections.properties import MINOR_SIZES, SectionType

_PANEL_RATIO = 1.5  # a size changes by no more than this in a panel, so that 1 / size^3 integrates to 1e-12
_LEAST_SHARE = 1e-3  # of a size's other end: how far the panels follow an Iw that falls to zero


@dataclass(frozen=True)
class Taper:
    kind: SectionType
    stations: Floats  # distances along the axis; two that are equal make a step
    sizes: Floats  # [station, size]

    @property
    def breaks(self) -> Floats:
        """The stations, and enough distances between them for Gauss quadrature."""
        found, counted = [self.stations], np.isfinite(self.sizes[0])
        counted[[i for i, key in enumerate(self.kind.keys) if key in MINOR_SIZES]] = False
        for i in range(len(self.stations) - 1):
            ends = self.sizes[i : i + 2, counted & (self.sizes[i] != self.sizes[i + 1])]
            ends = np.where(ends > 0, ends, _LEAST_SHARE * ends.max(axis=0))
            for ratio in ends[1] / ends[0]:
                count = int(np.ceil(abs(np.log(ratio)) / np.log(_PANEL_RATIO)))
                fraction = (ratio ** (np.arange(1, count) / max(count, 1)) - 1) / (ratio - 1)
                found.append(self.stations[i] + fraction * (self.stations[i + 1] - self.stations[i]))
        return np.concatenate(found)

    def evaluate(self, distance: Floats) -> tuple[Floats, Floats]:
        """Compliance and weight at [panel, point] distances."""
        return self.kind.evaluate(self.sizes_at(distance))

    def sizes_at(self, distance: Floats) -> Floats:
        """[panel, point, size]. A panel's middle decides its side of a step."""
        stretch = np.searchsorted(self.stations[1:-1], distance.mean(axis=1), side="right")
        low, high = self.stations[stretch, None], self.stations[stretch + 1, None]
        fraction = ((distance - low) / np.where(high > low, high - low, np.inf))[..., None]
        first, last = self.sizes[stretch, None], self.sizes[stretch + 1, None]
        change = np.subtract(last, first, out=np.zeros(first.shape), where=np.isfinite(first))
        return np.asarray(first + fraction * change)
