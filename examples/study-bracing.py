"""Bracing against lateral buckling: python examples/study-bracing.py [FIGURE]"""

import sys
from pathlib import Path

import intrados
from intrados import studies
from intrados.output.figures import curves

model = intrados.load(Path(__file__).with_suffix(".toml"))
bridge = model.to_dict()["bridge"]
variants = {"stiff struts": model, "light struts": model.with_parameters(strut_inertia="5000 in^4")}
for pattern in ("diagonal", "K", "X"):
    bracing = {"pattern": pattern, "strut": "strut", "diagonal": "diagonal"}
    variants[pattern] = model.replace(bridge=bridge | {"bracing": bracing})

cases = studies.grid({"spacing": "8:40:9"})
sweeps = {name: studies.sweep(variant, cases) for name, variant in variants.items()}
for name, sweep in sweeps.items():
    print(f"{name:12}", sweep["lateral_buckling"].round(1))
curves(sweeps).savefig(sys.argv[1] if sys.argv[1:] else "study-bracing.svg")
