"""What is refused, and what the command line shows."""

import json
from dataclasses import replace

import pytest
from builders import CANTILEVER, EI, command, frame, line, member, on, point, run
from traffic_models import grillage, lines, moving, ordinates, simple, with_cases

import intrados
from intrados.analyses.job import Job
from intrados.analyses.runner import ready
from intrados.analyses.traffic.moving import analyse

TRUCK = {"type": "moving", "lane": ["g0"], "vehicle": "HS20"}
FAULTS = {
    "gap of 8 between member .g0. and member .g1.": TRUCK | {"lane": ["g0", "g1"]},
    "spacings: has 1, but 3 axles need 2": TRUCK | {"vehicle": {"axles": [8, 32, 32], "spacings": [14]}},
    "HS25.*HS20|HS25.*HS15": TRUCK | {"vehicle": "HS25"},
    "swap the two": TRUCK | {"vehicle": {"axles": [8, 32], "spacings": [[30, 14]]}},
    "has no load": TRUCK | {"vehicle": {}},
    "does not run along X": TRUCK | {"lane": {"members": ["g0", "c1"], "y": 1}},
    "is empty": TRUCK | {"lane": []},
    "either lane": TRUCK | {"lanes": [["g1"]]},
    "is for several lanes": TRUCK | {"reduction": [0.9]},
    "remove one": TRUCK | {"impact": 0.3, "impact_from_length": True},
    "positive factor": {"type": "design", "adverse": {"truck": -1}},
    "always.both: both a load and an analysis": {"type": "design", "always": {"both": 1}},
    "name a moving one": {"type": "design", "adverse": {"first": 1}},
}


@pytest.mark.parametrize("message", FAULTS)
def test_refusals(message):
    analyses = {"it": FAULTS[message], "truck": TRUCK, "both": TRUCK, "first": {"type": "linear"}}
    with pytest.raises(intrados.ModelError, match=f"(?s)analyses.it.*({message})"):
        run(with_cases(grillage(), both=[point(0.5, "g0", fz=-1)]) | {"analyses": analyses})


def test_questions_with_no_answer():
    result, influence = moving(simple(60), "HS20"), lines(simple(60))
    for message, ask in {
        "no member": lambda: result.envelopes(members=["bean"]),
        "not linear": lambda: result.extreme("stress_max", "max", member="beam"),
        "no extreme": lambda: result.extreme("My", "most", member="beam"),
        "from 0 to 60": lambda: influence.line("fz", node="A", stations=[61]),
        "not on the lane": lambda: ordinates(
            grillage(), ["g0"], [("g1", 0.5)], [{"node": "A0", "value": "fz"}]
        ),
    }.items():
        with pytest.raises(intrados.ModelError, match=message):
            ask()


def half_built(lane):
    """Of the member "far" only the first half is there, and "last" is not there at all."""
    nodes = {"A": [0, 0, 0], "B": [10, 0, 0], "C": [20, 0, 0], "D": [30, 0, 0], "P": on(0.5, "far")}
    members = {"last": member("C", "D"), "near": member("A", "B"), "far": member("B", "C")}
    spec = {"type": "moving", "vehicle": {"axles": [7]}}
    whole = ready(intrados.load(frame(nodes, members, CANTILEVER, analyses={"it": spec | {"lane": lane}})))
    segments, idle = whole.skeleton.segments, whole.idle.copy()
    idle[[whole.node("C"), whole.node("D")]] = True
    skeleton = replace(whole.skeleton, segments=segments._make(part[1:3] for part in segments))
    structure, spec = replace(whole, skeleton=skeleton, idle=idle), whole.model.analyses["it"]
    return analyse(Job("it", spec, whole.model, structure))


def test_only_the_parts_that_are_there_have_values():
    result = half_built(["near"])
    envelopes = result.envelopes("My")
    assert list(envelopes) == ["near", "far"]
    assert envelopes["far"]["My"].at.max() == 0.5
    assert result.extreme("My", "min", member="near").value == pytest.approx(-70)
    assert result.extreme("uz", "min", member="far", at=0.5).value == pytest.approx(
        -7 * (1000 / 3 + 250) / EI
    )
    for place in (
        {"member": "far", "at": 0.7},
        {"member": "last"},
        {"member": "last", "at": 0},
        {"node": "D"},
    ):
        with pytest.raises(intrados.ModelError, match=r"not part of the structure|no member holds"):
            result.extreme("uz", "min", **place)
    with pytest.raises(intrados.ModelError, match="not part of the structure"):
        result.envelope("last", "My")


def test_tables_and_json(tmp_path):
    analyses = {
        "truck": TRUCK | {"lane": ["beam"]},
        "group": {"type": "design", "always": {"dead": 1.5}, "adverse": {"truck": 2}},
    }
    outputs = {
        name: {"analysis": name, "member": "beam", "at": 0.5, "value": "My", "extreme": "max"}
        for name in analyses
    }
    path = tmp_path / "span.json"
    path.write_text(
        json.dumps(with_cases(simple(200), dead=[line(fz=-1)]) | {"analyses": analyses, "outputs": outputs})
    )
    text = command("run", path).stdout
    for words in (
        "4100",
        "HS20 lane; 18 at 100.00; 0.64 per length on 0.00 to 200.00",
        "15700",
        "1.5 dead, 2 truck",
    ):
        assert words in text
    found = json.loads(command("run", path, "--json").stdout)
    assert found["outputs"] == pytest.approx({"truck": 4100, "group": 15700})
    assert found["analyses"]["group"]["extremes"]["group"]["factors"] == {"dead": 1.5, "truck": 2}
