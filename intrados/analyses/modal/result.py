"""What a modal analysis gives."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, get_args

import numpy as np

from intrados.analyses.job import Job, Vetting
from intrados.analyses.modal.solve import value_of, vibrations
from intrados.analyses.modal.vibration import Vibration
from intrados.analyses.modes import Wanted, mode_figures, proof
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Scalar, Tree
from intrados.analyses.table import Cell, Table, figures, heading, number, without_idle
from intrados.errors import Fault, ModelError, SolveError
from intrados.fem.structure.free_body import with_rigid_props
from intrados.model import Modal, Output
from intrados.model.fields import ModalValue
from intrados.model.units import find_unit, gravity, short_name
from intrados.numerics.arrays import Floats

_SHARES = ("mass_share_x", "mass_share_y", "mass_share_z")


def _road_speed(length: str) -> tuple[str, float]:
    """The unit in which winds are reported where this length is used, and a length per second in it."""
    name, metres = ("mph", 1609.344) if short_name(length) in ("in", "ft", "yd") else ("km/h", 1000.0)
    return name, float(find_unit(length).size) * 3600 / metres


def _percent(share: float) -> Cell:
    return f"{share:.1%}" if share >= 5e-4 else None


def mode_states(analysis: str, modes: tuple[Vibration, ...]) -> Iterator[NamedState]:
    for i, mode in enumerate(modes, 1):
        if mode.on_mesh:
            label = f"mode {i}, {mode.label}, {mode.frequency:.4g} Hz"
            caption = f"Vibration mode {i}: {mode.label}, {figures(mode.frequency)} Hz"
            yield NamedState(analysis, "mode", i, label, mode.shape, caption)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ModalResult(AnalysisResult):
    """`mass` is all that was counted, in force times seconds squared per length.

    `proved` says that the signs of the pivots have shown that no lower mode was missed.
    `rigid_modes` counts the motions of a `free` body as a rigid one, which are not among its `modes`.
    """

    modes: tuple[Vibration, ...]
    mass: float
    proved: bool
    rigid_modes: int = 0

    @property
    def frequencies(self) -> Floats:
        return np.array([mode.frequency for mode in self.modes])

    def read(self, output: Output) -> float:
        if (value := value_of(self.modes, output)) is None:
            raise SolveError(
                f"{Wanted.by(output).name} has no wind speed: it twists or slides the member more "
                "than it bends it, or the section has no size that way. Pick another mode, or give `width`"
            )
        return value

    def states(self) -> Iterator[NamedState]:
        return mode_states(self.job.name, self.modes)

    def scalars(self) -> Iterator[Scalar]:
        yield Scalar("lowest frequency", self.modes[0].frequency, "Hz", self.modes[0].label)

    def to_settle(self) -> dict[str, Floats]:
        return {f"the frequency of mode {i}": one for i, one in enumerate(self.frequencies[:, None], 1)}

    def tables(self) -> Iterator[Table]:
        model, member = self.job.model, self.job.spec.member
        unit, factor = _road_speed(model.units.length)
        rows: list[list[Cell]] = []
        for i, mode in enumerate(self.modes, 1):
            shares = (_percent(getattr(mode, share)) for share in _SHARES)
            speeds = mode.wind_speed, mode.wind_speed and factor * mode.wind_speed
            own: list[Cell] = [str(i), mode.frequency, mode.period, mode.label]
            rows.append([*own, *shares, mode.modal_mass, *speeds, mode.holders])
        sums = [_percent(sum(getattr(mode, share) for mode in self.modes)) for share in _SHARES]
        if len(rows) > 1 and any(sums):
            rows.append(["sum", None, None, None, *sums, None, None, None, None])
        columns = ["mode", heading(model, "frequency"), heading(model, "period"), "kind"]
        columns += [
            "mass X",
            "mass Y",
            "mass Z",
            heading(model, "modal_mass"),
            heading(model, "wind_speed"),
            f"[{unit}]",
            "strain energy in",
        ]
        weight = number(self.mass * gravity(model.units.length))
        title = f"Vibration: {self.job.name}" + (f", member {member}" if member else "")
        note = f"The mass weighs {weight} {model.units.force}. {proof(self.proved)}"
        if self.rigid_modes:
            note += f" Left out are the motions as a rigid body, at 0 Hz: {self.rigid_modes} of them."
        yield without_idle(Table(title, columns, rows, note), 4)

    def _described(self) -> list[dict[str, Any]]:
        return [{key: getattr(mode, key) for key in ("kind", *get_args(ModalValue))} for mode in self.modes]

    def tree(self, full: bool) -> Tree:
        modes = [one | mode.participants() for one, mode in zip(self._described(), self.modes, strict=True)]
        rigid = {"rigid_modes": self.rigid_modes} if self.rigid_modes else {}
        return super().tree(full) | {"modes": modes, "mass": self.mass, "proved": self.proved} | rigid

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        return ({"mode": i, **mode} for i, mode in enumerate(self._described(), 1))

    def figures(self) -> Iterator[FigureChoice]:
        return mode_figures("Vibration", len(self.modes))


def _as_free_body(job: Job[Modal]) -> Job[Modal]:
    structure = with_rigid_props(job.structure)
    if structure.props is None:
        message = "has no effect, as the supports hold the structure; remove it"
        raise ModelError([Fault(("analyses", job.name, "free"), message)])
    return replace(job, structure=structure)


def vet(job: Job[Modal]) -> Vetting:
    place = ("analyses", job.name, "member")
    yield partial(job.structure.refuse_absent, "member", job.spec.member or "", place)
    if job.spec.free:
        yield partial(_as_free_body, job)


def analyse(job: Job[Modal]) -> ModalResult:
    solved = _as_free_body(job) if job.spec.free else job
    found, error = vibrations(solved)
    return ModalResult(
        job=job,
        modes=found.modes,
        mass=found.mass,
        proved=found.proved,
        elements=found.elements,
        mesh_error=error,
        warnings=found.warnings,
        rigid_modes=int(props.sum())
        if job.spec.free and (props := solved.structure.props) is not None
        else 0,
    )
