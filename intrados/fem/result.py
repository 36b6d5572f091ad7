"""Opens the results that release 0.1.0 pickled. Nothing else imports this module.

Such a pickle names `intrados.fem.result.Result` first, and then the inner classes of that release. Those
that have moved or gone are given a placeholder here. `Result` keeps the model, the outputs and the warnings,
and solves the analyses again when one is first asked for.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Self

from intrados.analyses.runner import Check as Check
from intrados.analyses.runner import Result as Result

_RETIRED_MODULES = (
    "elements.centred elements.curves elements.graphs elements.quadrature fem.buckling fem.equilibrium "
    "fem.factor fem.first_order fem.interaction fem.linear fem.loading fem.mechanism fem.mesh fem.modal "
    "fem.nonlinear fem.overflow fem.path fem.pattern fem.response fem.skeleton fem.stages.result "
    "fem.supports fem.system fem.tangent fem.traffic.crossing fem.traffic.design fem.traffic.influence "
    "fem.traffic.linearised fem.traffic.lines fem.traffic.moving fem.traffic.quantity fem.traffic.search "
    "fem.vibration"
)
_RETIRED_CLASSES = {
    "elements.beam": "ElementLoads",
    "fem.assembly": "Elements Forces",
    "fem.structure": "Structure Unbuilt",
    "loads.vehicles": "Loading",
    "sections.properties": "Kind",
}


class _Placeholder:
    def __new__(cls, *contents: object) -> Self:
        return super().__new__(cls)

    def __setstate__(self, contents: object) -> None:
        """They are dropped."""


class _RetiredModule(ModuleType):
    def __getattr__(self, name: str) -> type:
        if name.startswith("__"):
            raise AttributeError(name)
        return _Placeholder


for _name in _RETIRED_MODULES.split():
    sys.modules.setdefault(f"intrados.{_name}", _RetiredModule(f"intrados.{_name}"))
for _name, _classes in _RETIRED_CLASSES.items():
    for _class in _classes.split():
        vars(import_module(f"intrados.{_name}")).setdefault(_class, _Placeholder)
