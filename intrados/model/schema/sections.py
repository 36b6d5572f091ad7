"""Materials and sections."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import (
    Area,
    Inertia,
    Length,
    MaterialName,
    NotNegative,
    Number,
    PoissonRatio,
    Positive,
    Q,
    Stress,
    UnitWeight,
)

__all__ = ["AnySection", "Material", "Rectangle", "Section"]


@dataclass(frozen=True, kw_only=True)
class Material(Generic[Q]):
    E: Positive[Stress[Q]]
    G: Positive[Stress[Q]] | None = None
    nu: PoissonRatio[Q] | None = None
    unit_weight: NotNegative[UnitWeight[Q]] | None = None
    alpha: Number[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Section(Generic[Q]):
    """A section given by its properties. Without a shear area there is no shear strain that way."""

    material: MaterialName
    A: Positive[Area[Q]]
    Iy: Positive[Inertia[Q]] | None = None
    Iz: Positive[Inertia[Q]] | None = None
    J: Positive[Inertia[Q]] | None = None
    Asy: Positive[Area[Q]] | None = None
    Asz: Positive[Area[Q]] | None = None


@dataclass(frozen=True, kw_only=True)
class Rectangle(Generic[Q]):
    material: MaterialName
    width: Positive[Length[Q]]
    depth: Positive[Length[Q]]
    shape: Literal["rectangle"] = "rectangle"


AnySection = Section[Q] | Rectangle[Q]
