"""What a frame has in it, and whether OpenSees can follow that into large rotations."""

from collections.abc import Iterator

from benchmarks.random_frames.generator import FORCES, FREEDOMS, Tree, held

SLIDING = "release of N, Vy or Vz"
UNEQUAL = "support: rotational springs that differ by axis"


def _of_member(tree: Tree, member: Tree) -> Iterator[str]:
    yield f"member: {member['kind']}"
    yield from (f"member with {key}" for key in ("roll", "up", "offset", "vary", "hinges") if key in member)
    if "axis" in member:
        yield f"member on a {member['axis']['shape']}"
    if tapered := isinstance(section := member.get("section"), list):
        yield "member with a taper"
    if section and {"Asy", "Asz", "shape"} & tree["sections"][section[0][1] if tapered else section].keys():
        yield "member with shear strain"
    for forces in member.get("release", {}).values():
        yield SLIDING if {"N", "Vy", "Vz"} & set(forces) else "release of T, My or Mz"


def _of_support(support: Tree | list[str] | str) -> Iterator[str]:
    yield f"support: {support if isinstance(support, str) else 'listed freedoms'}"
    if isinstance(support, dict):
        yield from (f"support with {key}" for key in ("springs", "skew") if key in support)
        turning = {support.get("springs", {}).get(key, 0) for key in FREEDOMS[3:] if key not in held(support)}
        if len(turning) > 1:
            yield UNEQUAL


def _of_load(load: Tree) -> Iterator[str]:
    yield f"load: {load['type']}"
    words = {"from": "part of a member", "per": "projection", "axes": "local axes"}
    words |= {key: key for key in ("offset", "follower", "gradient_z")} | dict.fromkeys(FORCES[3:], "moments")
    yield from (f"load with {word}" for key, word in words.items() if key in load)
    if any(isinstance(load.get(key), list) for key in FORCES):
        yield "load that varies"


def features(tree: Tree, cases: list[str]) -> set[str]:
    found = {"node on a member" for node in tree["nodes"].values() if "on" in node}
    found.update(*(_of_member(tree, member) for member in tree["members"].values()))
    found.update(*map(_of_support, tree["supports"].values()))
    return found.union(*(_of_load(load) for case in cases for load in tree["cases"][case]["loads"]))


def second_order_cases(tree: Tree) -> list[str]:
    """No case if a release slides, or if a spring would have to measure a finite rotation about each axis.

    OpenSees has its free strains from the start and cannot raise them with the load. So they are left out
    where a support holds just one rotation, which makes the answer depend on the order of loading.
    """
    if {SLIDING, UNEQUAL} & features(tree, []):
        return []
    forks = any(len(set(held(support)) & set(FREEDOMS[3:])) == 1 for support in tree["supports"].values())
    return ["forces"] if forks else ["forces", "strains"]
