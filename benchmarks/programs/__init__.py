"""One adapter per program: each turns a model tree into its `outputs`.

An adapter imports its program, so only the worker process loads one.
"""

from dataclasses import dataclass
from typing import Protocol

from benchmarks.workloads import Tree


@dataclass(frozen=True)
class Setup:
    """A program and, for OpenSeesPy and xara, the choices that they leave to the user."""

    program: str
    system: str = ""
    numberer: str = "Plain"
    algorithm: str = "Newton"
    transformation: str = "Corotational"

    @property
    def method(self) -> str:
        """The system, and whatever else is not the default."""
        choices = (self.system, self.numberer, self.algorithm, self.transformation)
        defaults = ("", Setup.numberer, Setup.algorithm, Setup.transformation)
        return ", ".join(choice for choice in choices if choice not in defaults)


COMMIT = "9bc28ff"  # of the earlier release
INTRADOS, RELEASE, PYNITE = Setup("Intrados"), Setup(f"Intrados {COMMIT}"), Setup("PyNite")


class Program(Protocol):
    """`iterations` (summed) and `elements` (the most) describe the last solve, and are 0 if unknown."""

    iterations: int
    elements: int

    def clear(self) -> None:
        """Forget the last model. This is not timed."""

    def solve(self, tree: Tree) -> dict[str, float]: ...


def open_program(setup: Setup) -> Program:
    if setup in (INTRADOS, RELEASE):
        from benchmarks.programs.intrados import Intrados

        return Intrados()
    if setup == PYNITE:
        from benchmarks.programs.pynite import PyNite

        return PyNite()
    from benchmarks.programs.opensees import OpenSees

    return OpenSees(setup)
