"""The how-tos of docs/contributing.md: a family and an analysis that the package has never heard of."""

import json
import pickle
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pytest
from builders import CANTILEVER, EI, E, L, assert_close, frame, member, nodal, run, span

import intrados
from intrados.analyses.interface import AnalysisType
from intrados.analyses.registry import ANALYSES
from intrados.analyses.result import AnalysisResult, NamedState, Scalar
from intrados.analyses.table import Table
from intrados.elements.bar import Bar
from intrados.elements.family import GEOMETRIC, TANGENT, BlockType
from intrados.elements.members import Kind
from intrados.elements.registry import KINDS
from intrados.fem.results.response import Response
from intrados.fem.solvers.first_order import FirstOrder
from intrados.model.fields import LoadName
from intrados.model.json_schema import json_schema
from intrados.model.schema.common import Analysis
from intrados.output import figures
from intrados.output.document import document
from intrados.output.frames import frame as table_of

K, YIELD, HARDENING = E * 1e-3 / L, 200.0, 0.1  # of a bar of the section "wire"


def elongation(rows, elements, at):
    chord, (first, second) = elements.chord[rows], elements.nodes[rows].T
    return np.linalg.norm(chord + at.u[second, :3] - at.u[first, :3], axis=1) - np.linalg.norm(chord, axis=1)


class YieldingBar(Bar):
    """Bilinear, with kinematic hardening. Its history is its plastic elongation."""

    history = 1

    def assemble(self, rows, elements, at, history):
        if at.order != TANGENT:
            return super().assemble(rows, elements, at, None)
        stretch, back = elongation(rows, elements, at), K * HARDENING / (1 - HARDENING)
        over = K * (stretch - history[:, 0]) - back * history[:, 0]
        flow = np.sign(over) * np.maximum(np.abs(over) - YIELD * (1 + 1e-12), 0) / (K + back)
        active, free = at.active.copy(), np.zeros((len(at.active), 6))
        active[rows] = np.where(flow, HARDENING, 1.0)
        free[rows, 0] = stretch - (stretch - history[:, 0] - flow) / active[rows]
        super().assemble(rows, elements, at._replace(active=active, free=free), None)
        return history + flow[:, None]


def pulled(**analyses):
    tree = frame(
        {"A": [0, 0, 0], "B": [L, 0, 0]},
        {"bar": member("A", "B", kind="truss")},
        {"A": "pinned", "B": ["uy", "uz"]},
    )
    cases = {
        name: {"loads": [nodal("B", fx=size)]} for name, size in (("on", 300), ("off", -300), ("again", 250))
    }
    return tree | {"cases": cases, "analyses": analyses}


def test_history_is_committed_and_passes_through_the_stages_and_on_to_a_later_analysis(monkeypatch):
    monkeypatch.setitem(KINDS, "truss", Kind(YieldingBar(), axial_only=True))
    stages = [{"name": name, "apply": [name]} for name in ("on", "off")]
    later = {"type": "nonlinear", "load": "again", "after": {"analysis": "built"}}
    result = run(pulled(built={"type": "stages", "nonlinear": True, "stages": stages}, later=later))
    peak = YIELD / K + 100 / (HARDENING * K)
    assert result["built"]["on"].value("ux", node="B") == pytest.approx(peak)
    assert result["built"]["off"].value("ux", node="B") == pytest.approx(peak - 300 / K)
    assert result["later"].value("ux", node="B") == pytest.approx(peak - 50 / K)


SLIP = BlockType("slip", lambda elements, size: 1 / size, used=1)


class SlippingBar(Bar):
    """A bar along X in series with a spring of its own stiffness, whose slip is a third block."""

    def extra_blocks(self, rows, nodes):
        return [(SLIP, rows)]

    def assemble(self, rows, elements, at, history):
        slip, free = elements.blocks[rows, 2], np.zeros((len(at.active), 6))
        free[rows, 0] = at.u[slip, 0]
        super().assemble(rows, elements, at._replace(free=free), None)
        at.out.internal[slip, 0] += K * at.u[slip, 0] - at.out.basic[rows, 0]
        for slots in elements.slots[rows] if len(at.values) and at.order != GEOMETRIC else ():
            at.values[slots[2, 2], 0, 0] += 2 * K
            for end, sign in ((0, 1), (1, -1)):
                at.values[max(slots[end, 2], slots[2, end]), 0, 0] += sign * K


def test_an_element_may_have_a_further_block_of_its_own_type(monkeypatch):
    monkeypatch.setitem(KINDS, "truss", Kind(SlippingBar(), axial_only=True))
    tree = pulled(first={"type": "linear"}, second={"type": "nonlinear", "load": "on"})
    tree["nodes"]["C"], tree["supports"]["C"] = [L + 1, 0, 0], ["uy", "uz", "rx"]
    tree["members"]["arm"] = member("B", "C", kind="rigid")
    result = run(tree)
    assert_close(
        [one.value("ux", node="C") for one in (result["first"]["on"], result["second"])], 2 * 300 / K
    )


@dataclass(frozen=True, kw_only=True)
class Allowable(Analysis):
    """The factor on a load at which the structure moves by a five-hundredth of its size."""

    load: LoadName
    type: Literal["allowable"] = "allowable"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AllowableResult(AnalysisResult):
    response: Response
    factor: float

    def read(self, output):
        return self.factor

    def states(self):
        yield NamedState(self.job.name, "load", "as given", "as given", self.response)

    def scalars(self):
        yield Scalar("allowable factor", self.factor, "", "", critical=True)

    def tables(self):
        yield Table("Allowable load", ["factor"], [[self.factor]])

    def rows(self, table, points):
        yield {"factor": self.factor}


def analyse(job):
    first = FirstOrder.as_given(job.structure, job.spec.neglect)
    solution = first.solve(job.structure.loads(job.spec.load))
    factor = job.structure.size / 500 / np.abs(solution.balance.state.u[:, :3]).max()
    found = {"response": Response(job.structure, solution), "factor": float(factor)}
    return AllowableResult(job=job, elements=len(first.mesh.member), mesh_error=0.0, warnings=(), **found)


def test_one_record_takes_an_analysis_into_the_file_the_tables_the_exports_and_the_figures(
    monkeypatch, tmp_path
):
    record = AnalysisType(
        schema=Allowable, module=__name__, values=("factor",), offers=("states",), exports=("allowable",)
    )
    monkeypatch.setitem(ANALYSES, "allowable", record)
    tree = span(CANTILEVER, nodal("B", fz=-10)) | {"analyses": {"it": {"type": "allowable", "load": "load"}}}
    result = run(tree | {"outputs": {"factor": {"analysis": "it", "value": "factor"}}})
    expected = pytest.approx(L / 500 / (10 * L**3 / (3 * EI)))
    assert result.outputs["factor"] == expected
    assert table_of(result, "allowable")["factor"][0] == expected
    assert pickle.loads(pickle.dumps(result))["it"].factor == expected
    assert document(result, full=False)["analyses"]["it"]["type"] == "allowable"
    assert '"allowable"' in json.dumps(json_schema())
    assert figures.deformed(result).axes
    intrados.report(result, tmp_path / "report.html")
    assert "the allowable factor is 0.48" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(intrados.ModelError, match="for uz, name one of type"):
        run(tree | {"outputs": {"sag": {"analysis": "it", "value": "uz", "node": "B"}}})
