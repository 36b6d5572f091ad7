"""A slab and its connection in a tied arch: python examples/study-slab.py [FIGURE]"""

import sys
from pathlib import Path

import intrados
from intrados import studies
from intrados.output.figures import curves

if __name__ == "__main__":
    model = intrados.load(Path(__file__).with_suffix(".toml"))
    connections = [f"{size} MPa" for size in (1, 3, 10, 30, 100, 300, 1000, 10000)]
    sweep = studies.sweep(model, studies.grid({"connection": connections, "stiffness": [0.1, 0.35, 1]}))
    figure = curves(sweep)
    for panel in figure.axes:
        panel.set_xscale("log")
        panel.set_xlim(sweep["connection"].min() / 1.5, sweep["connection"].max() * 1.5)
        panel.set_ylim(0, 1.1 * panel.get_ylim()[1])
    figure.savefig(sys.argv[1] if sys.argv[1:] else "study-slab.svg")
