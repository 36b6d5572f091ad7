"""The classic tests of shell elements, and the shear lag of a flange."""

import math

from intrados import api
from intrados.verification.suite.benchmarks import expected_in
from intrados.verification.suite.files import loaded
from intrados.verification.suite.references import SHELLS, Kind, closed_form
from intrados.verification.suite.rows import Benchmark, Group

PATCH = "MacNeal and Harder's patch, with Hooke's law for its even strain and its even curvature"
ROOF = "Scordelis and Lo's roof, as in the shell obstacle course of Kratos Multiphysics"
LAG = (
    "The plane-stress solution for a flange that reaches b from a web, under a moment of one sine half-wave "
    "L (`reach`). Between girders, the suite holds its far edges as lines of symmetry"
)
REACHES = (0.05, 0.1, 0.2, 0.3, 0.5)


def effective_share(reach: float, poisson: float, *, free: bool) -> float:
    """The effective width over b, from Airy's function f(y) sin(πx/L), with y from the far edge.

    f is y sinh y plus a multiple of sinh y - y cosh y at a free edge, or of cosh y between girders, in
    units of L/π. The web does not move sideways, so f''' = (2 + nu) f' there.
    """
    y = math.pi * reach
    sinh, cosh = math.sinh(y), math.cosh(y)
    own = sinh + y * cosh, 2 * cosh + y * sinh, 3 * sinh + y * cosh
    other = (-y * sinh, -sinh - y * cosh, -2 * cosh - y * sinh) if free else (sinh, cosh, sinh)
    multiple = -(own[2] - (2 + poisson) * own[0]) / (other[2] - (2 + poisson) * other[0])
    return (own[0] + multiple * other[0]) / (y * (own[1] + multiple * other[1]))


def _shear_lag(reach: float, *, free: bool) -> Benchmark:
    model = loaded("shear-lag", reach=reach)
    if not free:
        plates = model.to_dict()["plates"]
        plates["flange"]["edges"] |= {edge: ["uy", "rx", "rz"] for edge in ("AB", "CD")}
        model = model.replace(plates=plates)
    found = api.run(model).outputs
    share = -found["web_force"] / (found["flange_at_the_web"] * 2 * model.parameters["b"])
    name = f"Effective width over b, {'with a free edge' if free else 'between girders'}: b/L = {reach}"
    return Benchmark(
        name, "shear-lag", LAG, closed_form(effective_share(reach, 0.2, free=free), SHELLS).check(share)
    )


def group() -> Group:
    found = [
        *expected_in("patch-test", PATCH, Kind.CLOSED_FORM),
        *expected_in("scordelis-lo-roof", ROOF, Kind.PRINT),
        *(_shear_lag(reach, free=free) for free in (True, False) for reach in REACHES),
    ]
    source = "The patch has one element to each plate. The other meshes choose themselves."
    return Group("plates", "Plates and shear lag", source, benchmarks=found)
