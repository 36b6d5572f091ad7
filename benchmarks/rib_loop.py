"""A peer's loop over variants of the rib: `python -m benchmarks.rib_loop JOB ANSWERS`.

JOB is a JSON file of the `setup` and the `cases`, each a rise and an Iy. ANSWERS gets the sag in each.
"""

import json
import sys
from pathlib import Path

from benchmarks.programs import Setup, open_program
from benchmarks.workloads import rib_variant


def loop(job: Path, answers: Path) -> None:
    asked = json.loads(job.read_text(encoding="utf-8"))
    program, sags = open_program(Setup(**asked["setup"])), []
    for rise, inertia in asked["cases"]:
        program.clear()
        sags.append(program.solve(rib_variant(rise, inertia))["sag"])
    answers.write_text(json.dumps(sags), encoding="utf-8")


if __name__ == "__main__":
    loop(*map(Path, sys.argv[1:]))
