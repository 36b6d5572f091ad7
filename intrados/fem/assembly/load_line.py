"""The loadings along a load path."""

from typing import Any

import numpy as np

from intrados.elements.loading import ElementLoads
from intrados.fem.assembly.loading import Loading


class LoadLine:
    """The loadings `held + factor * growing`. Most of the arrays of a loading are zero, and stay as held."""

    def __init__(self, held: Loading, growing: Loading) -> None:
        self.held, self.growing, self._last = held, growing, (0.0, held)
        self._on_elements = [(i, a) for i, a in enumerate(growing.elements) if np.count_nonzero(a)]
        self._others = [(i, a) for i, a in enumerate(growing[3:], 3) if np.count_nonzero(a)]
        growing_fields = {Loading._fields[i] for i, _ in self._others}
        self.moves = "imposed" in growing_fields
        # Whether the forces that grow are the same in every state.
        self.is_nodal = not self._on_elements and growing_fields <= {"nodal", "imposed"}

    def at(self, factor: float) -> Loading:
        if factor != self._last[0]:
            self._last = factor, self.beside(factor)
        return self._last[1]

    def beside(self, factor: float) -> Loading:
        """The same, for a factor that will not be asked for again."""
        fields: list[Any] = list(self.held)
        for i, growing in self._others:
            fields[i] = fields[i] + factor * growing
        if self._on_elements:
            arrays = list(self.held.elements)
            for i, growing in self._on_elements:
                arrays[i] = arrays[i] + factor * growing
            fields[2] = ElementLoads(*arrays)
        return Loading(*fields)
