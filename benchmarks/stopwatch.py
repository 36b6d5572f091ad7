"""Time a command from launch to exit: `python -m benchmarks.stopwatch FILE COMMAND...`.

FILE gets the seconds, and the peak resident bytes of the largest process, as a JSON list. Linux counts a
parent's memory in the peak of its child, so the parent has to be a process as small as this one.
"""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    start = time.perf_counter()
    status = subprocess.call(sys.argv[2:])
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    Path(sys.argv[1]).write_text(json.dumps([seconds, peak]), encoding="utf-8")
    sys.exit(status)
