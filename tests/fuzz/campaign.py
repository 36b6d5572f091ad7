"""The long fuzzing run: python tests/fuzz/campaign.py [--minutes M] [--seed N] [--keep FOLDER]

Each spoilt model runs in a worker whose time and memory are watched. Those that end badly are kept, with a
note beside each, and the exit status is then 1.
"""

import argparse
import itertools
import multiprocessing
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
from endings import Ending, ending
from mutations import ROOT, mutant

SECONDS = 60  # of the worker's own processor time, so a busy machine makes no false alarm
MEMORY = 2**30
WARM_UP = ROOT / "examples" / "nettleton-steel-arch.toml"


def _serve(pipe):
    with suppress(EOFError):  # the campaign is over
        while True:
            path, full = pipe.recv()
            pipe.send(ending(path, full=full))


class Worker:
    """A process that is replaced whenever a model has to be stopped."""

    def __init__(self):
        self._process = None

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._pipe.send((WARM_UP, False))  # compiling is not the fault of the first model
        self._pipe.recv()

    def _stop(self, fault):
        self._process.kill()
        self._process.join()
        self._process = None
        return Ending(None, fault)

    def run(self, path, full=False, seconds=SECONDS):
        if self._process is None:
            self._start()
        watched = psutil.Process(self._process.pid)
        start = sum(watched.cpu_times()[:2])
        self._pipe.send((path, full))
        try:
            while not self._pipe.poll(0.02):
                if watched.memory_info().rss > MEMORY:
                    return self._stop("more than 1 GB of memory")
                if sum(watched.cpu_times()[:2]) - start > seconds:
                    return self._stop(f"more than {seconds:g} s")
            return self._pipe.recv()
        except (EOFError, psutil.NoSuchProcess):
            return self._stop("the process died")


def campaign(minutes, first, keep, seconds):
    worker, tally, deadline = Worker(), Counter(), time.monotonic() + 60 * minutes
    with tempfile.TemporaryDirectory() as folder:
        for seed in itertools.takewhile(lambda _: time.monotonic() < deadline, itertools.count(first)):
            case = mutant(seed)
            path = Path(folder, f"{seed}{case.suffix}")
            path.write_bytes(case.data)
            end = worker.run(path, seed % 8 == 0, seconds)
            path.unlink()
            tally[end.fault or f"exit status {end.status}"] += 1
            if end.fault:
                note = f"{end.fault} | seed {seed}, {case.source}: {'; '.join(case.changes)}"
                print(note, flush=True)
                keep.mkdir(parents=True, exist_ok=True)
                (keep / path.name).write_bytes(case.data)
                (keep / f"{seed}.txt").write_text(f"{note}\n\n{end.detail}", encoding="utf-8")
    return tally


def main():
    parser = argparse.ArgumentParser(description="Run spoilt models, and keep those that end badly.")
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0, help="that of the first model; the rest follow on")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="allowed for one model")
    parser.add_argument("--keep", type=Path, default=ROOT / "build" / "fuzz", help="where failures go")
    options = parser.parse_args()
    tally = campaign(options.minutes, options.seed, options.keep, options.seconds)
    for outcome, count in sorted(tally.items()):
        print(f"{count:7}  {outcome}")
    return any(not outcome.startswith("exit status") for outcome in tally)


if __name__ == "__main__":
    sys.exit(main())
