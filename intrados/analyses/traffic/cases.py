"""The load cases of design combinations, in first order with every cable taut."""

from collections.abc import Iterable
from functools import partial
from weakref import WeakValueDictionary

import numpy as np

from intrados.analyses.traffic.quantity import Quantity, Sections, weights_of
from intrados.elements.members import Neglect
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, with_taut_cables
from intrados.loads.table import Loads
from intrados.numerics.arrays import Floats
from intrados.numerics.recent import Recent


class Cases:
    """Each case is solved and read once, for all the design analyses of a structure."""

    def __init__(self, structure: Structure, neglect: Neglect) -> None:
        self._structure = structure
        self.taut = FirstOrder.as_given(with_taut_cables(structure), neglect)
        self._responses: dict[str, Response] = {}
        self.warnings: dict[str, tuple[str, ...]] = {}
        self._values = Recent[Floats](64)

    @classmethod
    def of(cls, structure: Structure, neglect: Neglect) -> "Cases":
        """Those that another analysis has, or new ones. They hold the structure, so it holds them weakly."""
        kept: WeakValueDictionary[Neglect, Cases] = structure.kept.setdefault(Cases, WeakValueDictionary())
        if (found := kept.get(neglect)) is None:
            kept[neglect] = found = cls(structure, neglect)
        return found

    def response(self, name: str, loads: Loads | None = None) -> Response:
        """`loads` are needed the first time, if the name is none of the model's."""
        if name not in self._responses:
            self.taut.warnings.clear()
            solution = self.taut.solve(self._structure.loads(name) if loads is None else loads)
            self._responses[name] = Response(self._structure, solution)
            self.warnings[name] = tuple(self.taut.warnings)
        return self._responses[name]

    def weighted(self, name: str, weights: Floats, sections: Sections) -> Floats:
        """[value, section], from [value, section, WIDTH] weights."""
        find = partial(values_at, self.response(name).solution, *sections)
        return np.asarray((weights * self._values.get((name, sections.key), find)).sum(axis=2))

    def at(self, cases: Iterable[str], names: list[str], quantity: Quantity) -> dict[str, Floats]:
        """For each case, the named values at the place of `quantity`."""
        if (section := quantity.section) is None or quantity.is_composite:
            read = {case: partial(quantity.read, self.response(case)) for case in cases}
            return {case: np.array([value(name) for name in names]) for case, value in read.items()}
        weights = np.array([weights_of(self._structure, name, section) for name in names])
        return {case: self.weighted(case, weights, section)[:, 0] for case in cases}
