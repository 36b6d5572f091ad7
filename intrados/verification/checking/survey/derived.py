"""Structures that the check makes for itself from a few tables."""

from collections.abc import Mapping

from intrados.fem.structure.structure import Structure, prepare
from intrados.geometry.height_curves import Piecewise
from intrados.model import Material, Section
from intrados.model.model import with_tables
from intrados.verification.checking.survey.rib import Stiffness

IDEAL = "ideal rib"


def sections_of(stiffnesses: Mapping[str, Stiffness]) -> dict[str, object]:
    """The tables for sections of these stiffnesses, with no shear strain."""
    sections = {
        name: Section(material=IDEAL, A=one.axial, J=one.torsion, Iy=one.bending, Iz=one.lateral)
        for name, one in stiffnesses.items()
    }
    return {"materials": {IDEAL: Material(E=1.0, G=1.0)}, "sections": sections}


def new_structure(real: Structure, **tables: object) -> Structure:
    """With these tables in place of the model's, and no loads. A funicular member keeps its shape."""
    blank: dict[str, object] = {
        key: {} for key in ("plates", "groups", "cases", "combinations", "analyses", "outputs")
    }
    model = with_tables(real.model, bridge=None, **blank, **tables)
    curves = {real.members.names[m]: curve for m, curve in real.members.curves.items()}
    shapes = {name: curve.given for name, curve in curves.items() if isinstance(curve, Piecewise)}
    return prepare(model, {name: shape for name, shape in shapes.items() if name != IDEAL})
