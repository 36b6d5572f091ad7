"""A train's crossing in OpenSeesPy: by direct integration, or by the modes of its matrices."""

from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.workloads import Tree

if TYPE_CHECKING:
    from benchmarks.programs.opensees import OpenSees

Floats = NDArray[np.float64]
_LEAST_MASS = 1e-9  # for the rotations that have none


def _integrated(program: "OpenSees", tree: Tree) -> dict[str, Floats]:
    """By Newmark's average acceleration, with one factorisation."""
    ops = program.commands

    def readings() -> list[float]:
        return [getattr(ops, command)(tag)[entry] for command, tag, entry in tree["gauges"].values()]

    rows = [readings()]
    program.run(tree["crossing"])
    ops.constraints("Plain")
    ops.numberer(program.setup.numberer)
    ops.system(program.setup.system)
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    for step in range(tree["steps"]):
        if ops.analyze(1, tree["step"]):
            raise RuntimeError(f"no solution in step {step + 1}")
        rows.append(readings())
    return dict(zip(tree["gauges"], (np.array(rows) - rows[0]).T, strict=True))


def _matrix(ops: Any, mass: float, stiffness: float) -> Any:
    """OpenSees hands this sum of its matrices to a linear solver of ours, which keeps it."""
    from scipy.sparse import csc_array

    found = []

    def keep(row: bytes, col: bytes, values: bytes, **_: object) -> int:
        places = np.frombuffer(row, np.int32), np.frombuffer(col, np.int32)
        found.append(csc_array((np.frombuffer(values).copy(), places)))
        return 0

    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("PythonSparse", {"solver": SimpleNamespace(solve=keep), "scheme": "COO"})
    ops.algorithm("Linear")
    ops.integrator("GimmeMCK", mass, 0.0, stiffness)
    ops.analysis("Transient")
    ops.analyze(1, 0.0)
    return csc_array((found[0] + found[0].T) / 2)


def _weights(ops: Any, size: int, command: str, tag: int, entry: int) -> Floats:
    """What a gauge reads for a unit movement of each degree of freedom."""
    found = np.zeros(size)
    if command != "basicForce":
        found[ops.nodeDOFs(tag)[entry]] = 1
        return found
    start, end = ops.eleNodes(tag)
    chord = np.subtract(ops.nodeCoord(end), ops.nodeCoord(start))
    found[ops.nodeDOFs(end)[:3]], found[ops.nodeDOFs(start)[:3]] = chord, -chord
    return found / float(chord @ chord)


def _axles(ops: Any, crossing: list[list[Any]]) -> tuple[list[int], Floats]:
    """The degrees of freedom that the commands load, and the [those, step] loads."""
    rows, loads = [], []
    for command, *given in crossing:
        if command == "timeSeries":
            values = given[given.index("-values") + 1 :]
        elif command == "load":
            rows.append(ops.nodeDOFs(given[0])[given[1:].index(1.0)])
            loads.append(values)
    return rows, np.array(loads)


def _by_modes(ops: Any, tree: Tree) -> dict[str, Floats]:
    """Each mode is integrated exactly for a load that is linear over a step.

    An acceleration has the modes under its own cut-off. Any other value has those under the highest, and the
    static part of the rest.
    """
    from scipy.signal import cont2discrete, lfilter
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import eigsh, splu

    (count, damping, cutoffs), stiffness = tree["modes"], _matrix(ops, 0.0, 1.0)
    size, highest = stiffness.shape[0], max(cutoffs.values())
    mass = _matrix(ops, 1.0, 0.0) + _LEAST_MASS * eye_array(size)
    squares, shapes = eigsh(stiffness, count, mass, sigma=0, ncv=count + 250, v0=np.ones(size))
    if squares[-1] < (2 * np.pi * highest) ** 2:
        raise RuntimeError(f"{count} modes do not reach the cut-off")
    (rows, loads), found = _axles(ops, tree["crossing"]), {}
    forces, factor = shapes[rows].T @ loads, splu(stiffness)
    for name, gauge in tree["gauges"].items():
        weights = _weights(ops, size, *gauge) * tree["rigidities"].get(name, 1.0)
        found[name] = factor.solve(weights)[rows] @ loads * (name not in cutoffs)
        for mode in np.flatnonzero(squares <= (2 * np.pi * cutoffs.get(name, highest)) ** 2):
            square, viscous = squares[mode], 2 * damping * np.sqrt(squares[mode])
            above = [1, 0, 0] if name in cutoffs else [-1 / square, -viscous / square, 0]
            system = np.array(above, dtype=float), np.array([1, viscous, square], dtype=float)
            b, a, _ = cont2discrete(system, float(tree["step"]), "foh")
            found[name] += weights @ shapes[:, mode] * lfilter(b[0], a, forces[mode])
    return found


def peaks(program: "OpenSees", tree: Tree) -> dict[str, float]:
    """Hold the load of the `commands`, and add those of the `crossing`. Gives the greatest changes."""
    program.run(tree["commands"])
    program.choose_methods("Newton")
    program.take_steps(1)
    program.commands.loadConst("-time", 0.0)
    program.commands.wipeAnalysis()
    found = _by_modes(program.commands, tree) if "modes" in tree else _integrated(program, tree)
    return {name: float(np.abs(one).max()) for name, one in found.items()}
