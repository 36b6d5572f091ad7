"""The modes of a truss or cable member, which the mesh keeps straight: a taut string with pinned ends.

(2 pi f)^2 m = k^2 (N + EI k^2),   k = n pi / length
"""

import numpy as np

from intrados.analyses.modal.vibration import Vibration, wind_speed
from intrados.analyses.modes import ModeKind
from intrados.errors import SolveError
from intrados.fem.assembly.mass import extents
from intrados.fem.results.response import Response, is_rounding
from intrados.fem.structure.structure import Structure
from intrados.model import MAX_MODES, Modal, Section
from intrados.model.units import gravity
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, norm

_UNEVEN = 0.15  # the range of the force over its mean, at which the mean puts a frequency about 0.1% out
_SAG = 0.01  # the fraction of a frequency that is worth a warning


def _bending(structure: Structure, m: int) -> Floats:
    """EI against movement along local y and z; zero where the section does not give it."""
    section = structure.model.sections[str(structure.model.members[structure.members.names[m]].section)]
    known = [bool(section.Iz), bool(section.Iy)] if isinstance(section, Section) else [True, True]
    return np.asarray(known / structure.members.compliance[m, [5, 4]])


def _force(structure: Structure, name: str, held: Response | None) -> tuple[float, float]:
    """The mean and the range of N."""
    if held is None:
        return 0.0, 0.0
    diagram = held.along(name, 11)
    mean = float(np.trapezoid(diagram.N, diagram.at))
    mean = 0.0 if is_rounding(held, "N", mean) else mean
    if structure.model.members[name].kind == "cable" and mean <= 0:
        cause = f"cable {shown(name)} is slack under the initial load"
        raise SolveError(f"{cause}, so it has no modes. Prestress it")
    return mean, float(np.ptp(diagram.N))


def _refuse_no_stiffness(name: str, force: float, euler: float) -> None:
    if force + euler > 0:
        return
    if euler:
        raise SolveError(
            f"member {shown(name)} buckles between its nodes: it carries {-force:.5g}, and its Euler load is "
            f"{euler:.5g}. Lower the initial load or stiffen it"
        )
    raise SolveError(
        f"member {shown(name)} has neither tension nor bending stiffness to vibrate with. Give an `initial` "
        "load that stretches it, or give its section Iy and Iz"
    )


def _warnings(structure: Structure, m: int, spread: float, tension: float) -> tuple[str, ...]:
    """`tension` includes the Euler load. The effect of sag is the first term of Irvine's theory."""
    members, found = structure.members, []
    name, across = shown(members.names[m]), members.weight[m] * norm(cross(members.chord[m], np.eye(3)[2]))
    if spread > _UNEVEN * tension:
        found.append(f"the force in member {name} varies along it, and its frequencies are those of the mean")
    if (gain := 4 / np.pi**4 * across**2 / (tension**3 * members.compliance[m, 0])) > _SAG:
        size = f"about {np.sqrt(1 + 2 * gain) - 1:.0%}" if gain < 0.5 else "over 40%"
        found.append(f"the sag of member {name} is left out; it would raise its first upright mode by {size}")
    cable = "give it sag = true" if members.tension_only[m] else "make it a beam with released ends"
    return tuple(f"{words}. For a closer figure, {cable}" for words in found)


def _sagging_modes(
    structure: Structure, spec: Modal, held: Response, directions: Floats, widths: Floats
) -> list[Vibration]:
    """There are none if no load acts on it. `directions` and `widths` are along its local y and z."""
    from intrados.analyses.modal.sagging_cable import cable_modes

    model, members, name = structure.model, structure.members, spec.member or ""
    m, modes = members.index[name], []
    chord, upright = float(norm(members.chord[m])), directions[np.abs(directions[:, 1]).argmin()]
    length = chord * (1.0 if members.unstressed is None else float(members.unstressed[m]))
    mass, bending = float(members.weight[m]) * chord / gravity(model.units.length), _bending(structure, m)
    for one in cable_modes(held, m, upright, bool(model.plane)) or ():
        way = int(np.abs(directions @ one.across).argmax())
        frequency = float(np.sqrt((one.square + bending[way] * one.bent / length**3) / mass) / (2 * np.pi))
        kind: ModeKind = "lateral" if one.across[1] ** 2 > 0.5 and not one.stretches else "in-plane"
        speed = None if one.stretches else wind_speed(model, spec, frequency, float(widths[way]))
        x, y, z = (one.mean**2).round(12).tolist()
        modes.append(Vibration(frequency, kind, x, y, z, speed, None, name, mass / one.peak**2))
    return sorted(modes, key=lambda mode: mode.frequency)


def string_modes(
    structure: Structure, spec: Modal, held: Response | None
) -> tuple[list[Vibration], float, tuple[str, ...]]:
    """The lowest modes of `spec.member` in each direction, in order; its mass; and warnings."""
    name = spec.member or ""
    model, members, m = structure.model, structure.members, structure.members.index[name]
    samples, panels = members.sample(np.array([m]), np.array([[0.0, 1.0]]))
    length, mass = float(norm(members.chord[m])), float(members.weight[m]) / gravity(model.units.length)
    if not mass:
        raise SolveError(f"member {shown(name)} has no mass. Give its material a unit_weight above zero")
    (force, spread), bending = _force(structure, name, held), _bending(structure, m)
    directions, widths = samples.axes[0, 0, 1:], extents(members, samples, panels)[1][0, 0]
    if held and members.sags[m] and (found := _sagging_modes(structure, spec, held, directions, widths)):
        return found, mass * length, ()
    sideways = directions[:, 1] ** 2
    ways = [int(way) for way in np.argsort(sideways, kind="stable")[: 1 if model.plane else 2]]
    euler = float(bending[ways].min()) * (np.pi / length) ** 2
    _refuse_no_stiffness(name, force, euler)
    modes = []
    for way in ways:
        kind: ModeKind = "lateral" if sideways[way] > 0.5 else "in-plane"
        modal_mass = mass * length / 2 / float(np.max(directions[way] ** 2))
        for n in range(1, MAX_MODES + 1):
            k = n * np.pi / length
            frequency = float(k * np.sqrt((force + bending[way] * k**2) / mass) / (2 * np.pi))
            x, y, z = (n % 2 * 8 / (n * np.pi) ** 2 * directions[way] ** 2).tolist()
            speed = wind_speed(model, spec, frequency, float(widths[way]))
            modes.append(Vibration(frequency, kind, x, y, z, speed, None, name, modal_mass))
    modes.sort(key=lambda mode: mode.frequency)
    return modes, mass * length, _warnings(structure, m, spread, force + euler)
