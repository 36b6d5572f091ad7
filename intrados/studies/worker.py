"""A process that solves cases, and the handle on it. Nothing here imports the solver until it must.

`multiprocessing` would run the user's script again in each worker, or else need fork. This is a fresh
interpreter that reads pickles from its standard input, and ends as soon as that closes: so it cannot
outlive the sweep, however the sweep ends.
"""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import IO, Any

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import serve; serve()"


def cores() -> int:
    """Those that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else getattr(os, "process_cpu_count", os.cpu_count)() or 1


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


class Worker:
    """Send it a pickled model, to which it replies None, and then batches of cases.

    To each batch it replies with the rows and the seconds taken, and meanwhile perhaps with a line of text.
    Another `module` with a `serve` of its own gives it other work.
    """

    def __init__(self, module: str = __name__) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START.format(module), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | ONE_THREAD,
        )

    def send(self, message: object) -> None:
        """If it has died, `receive` will say so."""
        assert self._process.stdin
        with suppress(OSError):
            _send(self._process.stdin, message)

    def receive(self) -> Any:
        """Raises EOFError, with the cause, if it has died."""
        assert self._process.stdout
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.kill()
            status = self._process.wait()
            self._log.seek(0)
            last_line = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            raise EOFError(": ".join([f"exit status {status}", *last_line])) from None

    def kill(self) -> None:
        with suppress(OSError):
            self._process.kill()

    def close(self) -> None:
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                assert stream
                stream.close()
        self._process.wait()


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def connect() -> tuple[Callable[[], Any], Callable[[object], None]]:
    """In the worker: a function that waits for the next message, and one that replies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the sweep to deal with
    # The pipes get descriptors of their own: a library may print, and on Windows one cannot be loaded
    # while a thread is reading standard input.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    return inbox.get, partial(_send, replies)


def serve() -> None:
    receive, reply = connect()
    gc.disable()  # importing makes many objects and no garbage
    import intrados.analyses.runner  # noqa: F401
    from intrados.studies.solving import on_compiling, solve_case

    model = pickle.loads(receive())
    gc.freeze()
    gc.set_threshold(10_000)
    gc.enable()
    reply(None)
    with on_compiling(reply):
        while True:
            batch, start = receive(), time.perf_counter()
            rows = [solve_case(model, case) for case in batch]
            reply((rows, time.perf_counter() - start))
