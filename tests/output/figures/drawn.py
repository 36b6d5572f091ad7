"""Reading back what a figure holds."""

import re

import numpy as np
from matplotlib.text import Text


def drawn(figure, name, panel=0):
    """The [point, 2] coordinates of all that has this name, without the gaps."""
    axes = figure.axes[panel]
    found = [line.get_xydata() for line in axes.lines if line.get_label() == f"_{name}"]
    for collection in axes.collections:
        if collection.get_label() == f"_{name}":
            found += [path.vertices for path in collection.get_paths()]
    points = np.concatenate([np.empty((0, 2)), *found])
    return points[np.isfinite(points).all(axis=1)]


def labels(figure, panel=0):
    """Each label's words, and the point that it belongs to."""
    return {text.get_text().replace("\N{MINUS SIGN}", "-"): text.xy for text in figure.axes[panel].texts}


def numbers(figure, panel=0):
    """The number that each label starts with, the least first."""
    starts = (re.match(r"-?\d[\d.]*(e[-+]\d+)?", words) for words in labels(figure, panel))
    return sorted(float(start[0]) for start in starts if start)


def words(figure):
    """All the text, in one line."""
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    return " ".join(texts.replace("\N{MINUS SIGN}", "-").split())


def names_of_axes(figure, panel=0):
    return figure.axes[panel].get_xlabel(), figure.axes[panel].get_ylabel()
