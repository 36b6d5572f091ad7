"""The functions that users call. The solver is imported only when it is needed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from intrados import model as plain
from intrados.errors import wrong_input
from intrados.model.expansion import Expander
from intrados.model.model import Source, read_as

if TYPE_CHECKING:
    from intrados.analyses.matrices import Matrices
    from intrados.analyses.runner import Result


class Model(plain.Model):
    __doc__ = plain.Model.__doc__

    @staticmethod
    def _expander() -> Expander:
        from intrados.bridges import expand

        return expand


def load(source: Source, parameters: Mapping[str, float | str] | None = None) -> Model:
    """Read a model from a TOML or JSON file, or from its tree as a dict. `parameters` override its own."""
    return read_as(Model, source, parameters)


def _checked(model: object) -> plain.Model:
    if not isinstance(model, plain.Model):
        raise wrong_input(f"a Model is needed, not a {type(model).__name__}; make one with intrados.load")
    return model


def run(model: Model) -> "Result":
    """Run every analysis of the model, or a linear one if it names none.

    Raises `ModelError` if the model cannot be built, and `SolveError` if the structure has no answer.
    """
    from intrados.analyses import runner

    return runner.run(_checked(model))


def matrices(
    model: Model, load: str | None = None, mass: Mapping[str, float | str] | None = None
) -> "Matrices":
    """The elastic and mass matrices, and the geometric and tangent ones under a case or combination.

    `mass` holds factors on loads whose weight counts as mass, as in a modal analysis.
    The mesh follows the members' `divisions`; without them it is the coarse one that refinement starts from.
    """
    from intrados.analyses.matrices import assemble
    from intrados.analyses.runner import ready

    return assemble(ready(_checked(model)), load, mass)
