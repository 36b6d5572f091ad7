"""Figures of models, results and sweeps. Each function returns a matplotlib `Figure`, made without pyplot."""

from intrados.output.figures.bending import moment_curvature
from intrados.output.figures.concrete import strength
from intrados.output.figures.contouring import contour
from intrados.output.figures.diagrams import forces, second_order, stages
from intrados.output.figures.envelopes import envelope
from intrados.output.figures.layout import model
from intrados.output.figures.lost_members import losses
from intrados.output.figures.motion import history, speeds
from intrados.output.figures.paths import path
from intrados.output.figures.shapes import deformed, mode
from intrados.output.figures.sharing import shares
from intrados.output.figures.spread import damage
from intrados.output.figures.sweeps import contours, curves
from intrados.output.figures.thrust import thrust_line
from intrados.output.figures.traffic import influence
from intrados.output.figures.walkers import comfort

__all__ = [
    "comfort",
    "contour",
    "contours",
    "curves",
    "damage",
    "deformed",
    "envelope",
    "forces",
    "history",
    "influence",
    "losses",
    "mode",
    "model",
    "moment_curvature",
    "path",
    "second_order",
    "shares",
    "speeds",
    "stages",
    "strength",
    "thrust_line",
]
