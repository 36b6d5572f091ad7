"""Finds the modes that walkers can excite, with or without their mass, on a mesh that is fine enough."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from intrados.analyses.footfall import hivoss
from intrados.analyses.footfall.comfort import UNCERTAIN, Resonances, Stream, worst_of
from intrados.analyses.footfall.deck import Deck
from intrados.analyses.footfall.member_deck import MemberDeck
from intrados.analyses.footfall.result import FootfallResult
from intrados.analyses.job import Job, Vetting
from intrados.analyses.modal.basis import modes_of
from intrados.analyses.modal.checks import is_weight
from intrados.analyses.modal.motions import SmallMotions, held_state
from intrados.analyses.modal.solve import ModeMaker, Vibrations, handed_over, indicate
from intrados.analyses.modal.vibration import Vibration
from intrados.analyses.modal.weights import added_weights
from intrados.analyses.modes import Wanted, search_modes
from intrados.analyses.settled_members import hand_on, settled_mesh
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.eigenproblem import Eigenpairs
from intrados.fem.solvers.refinement import Probe, converged, limit_warnings, refinements, warm_started
from intrados.loads.table import Loads, combine
from intrados.model import MAX_MODES, Footfall, SelfWeight
from intrados.model.units import gravity, size_of
from intrados.model.wording import few

_REACH = hivoss.HIGHEST / (1 - UNCERTAIN)  # hertz: a higher mode cannot be in a critical range as built


class _Found(NamedTuple):
    vibrations: Vibrations
    resonances: Resonances


def _deck(job: Job[Footfall]) -> Deck:
    structure, spec, place = job.structure, job.spec, ("analyses", job.name, "deck")
    members, plates = job.model.members_in(spec.deck or ()), job.model.plates_in(spec.deck or ())
    for what, names in (("member", members), ("plate", plates)):
        for name in names:
            structure.refuse_absent(what, name, place)
    if partly := [name for name in members if structure.members.index[name] in structure.members.stretches]:
        raise ModelError(
            [Fault(place, f"member {few(partly)} is only partly built then; name a later stage")]
        )
    if members:
        return MemberDeck(structure, members, spec.width or 0.0, spec.y or 0.0, place)
    from intrados.analyses.footfall.plate_deck import PlateDeck

    return PlateDeck(structure, plates, spec.width, spec.y or 0.0, place)


def _stream(job: Job[Footfall], deck: Deck) -> Stream:
    spec, units = job.spec, job.model.units
    group = hivoss.GROUP / (deck.area * size_of(units.length) ** 2)
    return Stream(
        spec.density or hivoss.DENSITIES.get(spec.traffic or "", group), deck.area, spec.damping, units
    )


def _solve(
    job: Job[Footfall], deck: Deck, stream: Stream, added: Loads, mesh: Mesh, coarser: _Found | None
) -> _Found:
    held = held_state(job, mesh, coarser.vibrations.held if coarser else None)
    motions, warnings = SmallMotions(job, mesh, held, added), list[str]()

    def lowest(count: int) -> list[Vibration]:
        # One more, so that modes of one frequency are parted before any of them is dropped.
        basis = modes_of(motions, count + 1)
        warnings[:] = basis.warnings
        return ModeMaker(motions).modes(Eigenpairs(basis.squares, basis.vectors))

    chosen = (Wanted.by(one) for one in job.outputs.values() if one.mode or one.value == "frequency")
    wanted = [Wanted(max(motions.count_below(_REACH), 1)), *chosen]
    modes = handed_over(search_modes(lowest, wanted), wanted)
    vectors = np.array([mode.on_mesh.vector for mode in modes if mode.on_mesh])
    frequencies = np.array([mode.frequency for mode in modes])
    return _Found(
        Vibrations(modes, motions.total, True, mesh.size, tuple(warnings), held, motions.mass),
        Resonances(stream, frequencies, deck.motion(motions.about, vectors)),
    )


def _probe(stream: Stream, found: _Found) -> Probe:
    """An acceleration is measured against itself and the bound of the best class together."""
    comforts = found.resonances.comforts
    frequencies = np.full(MAX_MODES, _REACH)  # so that a mode may come or go at that limit
    frequencies[: len(comforts)] = [min(one.frequency, _REACH) for one in comforts[:MAX_MODES]]
    frequencies[0], worst = comforts[0].frequency, worst_of(comforts)
    return np.append(frequencies, worst), np.append(frequencies, worst + hivoss.LIMITS[:, 0] * stream.metre)


def _settled(
    job: Job[Footfall], deck: Deck, stream: Stream, *, occupied: bool
) -> tuple[_Found, float | None]:
    structure, added = job.structure, added_weights(job.structure, job.spec.mass)
    if occupied:
        added = combine([(1.0, added), (1.0, deck.weights(stream.weight))])
    solve = warm_started(partial(_solve, job, deck, stream, added))
    outputs, asked = job.outputs.values(), [one.mode or 1 for one in job.outputs.values()]

    def probe(found: _Found) -> Probe:
        values, sizes = _probe(stream, found)
        picked = [Wanted.by(one).pick(found.vibrations.modes) for one in outputs if one.value == "frequency"]
        own = [mode.frequency for mode in picked]
        return np.append(values, own), np.append(sizes, own)

    division = first_guess(structure, [job.initial.loads, added] if job.initial else [added])
    meshes = refinements(
        structure,
        division.with_elements(int(max(asked, default=1))),
        job.spec.neglect,
        solve,
        probe,
        states=lambda found: [found.vibrations.held.solution] if found.vibrations.held else [],
        indicate=lambda found: indicate(found.vibrations, eigenvalues=False),
    )
    known = settled_mesh(job, occupied)
    found, error = (solve(known[0]), known[1]) if known else converged(meshes)
    if shape := found.vibrations.modes[0].on_mesh:
        hand_on(job, shape.mesh, error, occupied)
    return found, error


def _walkers_share(stream: Stream, found: _Found, *, occupied: bool) -> float:
    """The greatest modal mass of the walkers, over that of the bridge without them."""
    own = stream.weight / gravity(stream.units.length) * found.resonances.squares.sum(axis=1).max()
    return float(own / max(1 - own, 1e-6) if occupied else own)


def _permanent_weights(job: Job[Footfall]) -> list[str]:
    """The cases that have downward loads, and are held, or put on in stages, or have the self-weight."""
    model, spec = job.model, job.spec
    stages = getattr(model.analyses[spec.after.analysis], "stages", ()) if spec.after else ()
    held = [*filter(None, [spec.initial]), *(load for stage in stages for load in stage.apply)]
    held_cases = {case for load in held for case in model.factors(load)}
    return [
        name
        for name, case in model.cases.items()
        if any(map(is_weight, case.loads))
        and (name in held_cases or any(isinstance(load, SelfWeight) for load in case.loads))
    ]


def _model_warnings(job: Job[Footfall]) -> Iterator[str]:
    if job.structure.plane:
        yield 'a plane model cannot sway, so lateral comfort and lock-in are not checked; remove plane = "xz"'
    if job.spec.mass is None and (cases := _permanent_weights(job)):
        yield (
            f"the weights in case {few(cases)} have no mass here, so the frequencies may be too high. Name "
            "the permanent ones in `mass`, or give mass = {} to say that there are none"
        )


def vet(job: Job[Footfall]) -> Vetting:
    yield partial(_deck, job)


def analyse(job: Job[Footfall]) -> FootfallResult:
    deck, occupied = _deck(job), job.spec.walkers_mass is not False
    stream = _stream(job, deck)
    # With the walkers first, since their mass can bring a mode down into a critical range.
    found, error = _settled(job, deck, stream, occupied=occupied)
    share = _walkers_share(stream, found, occupied=occupied)
    if job.spec.walkers_mass is None and not (occupied := share > hivoss.COUNTS):
        found, error = _settled(job, deck, stream, occupied=False)
    vibrations, resonances = found
    return FootfallResult(
        job=job,
        modes=vibrations.modes,
        comfort=resonances.comforts,
        stream=stream,
        walkers_mass=occupied,
        walkers_share=share,
        elements=vibrations.elements,
        mesh_error=error,
        warnings=(
            *vibrations.warnings,
            *limit_warnings(error),
            *_model_warnings(job),
            *resonances.warnings(),
        ),
    )
