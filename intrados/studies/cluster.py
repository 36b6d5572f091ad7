"""A sweep on a Dask cluster."""

import logging
import pickle
import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from intrados.errors import IntradosError, ModelError, wrong_input
from intrados.model import Model
from intrados.studies.backlog import Backlog
from intrados.studies.plan import model_digest
from intrados.studies.solving import Case, CaseRow, solve_case

_BATCH = 0.5  # seconds of work in a task, beside which the scheduler's own is small
_HEAD_START = 30.0  # seconds in which the first case may compile the solver for all that share its cache
_CONNECTING = 10.0
_CANCELLATIONS = 5  # in a row, with no case solved between them
_POLL = 0.2


@lru_cache(maxsize=2)
def _same_model(pickled: bytes, digest: str) -> Model:
    """A worker with another version of Intrados may make something else of it."""
    model: Model = pickle.loads(pickled)
    try:
        if model_digest(model.with_parameters()) == digest:
            return model
        cause = "another model"
    except ModelError as error:
        cause = f"faults ({error})"
    raise IntradosError(f"it finds {cause}; give every worker the same version of Intrados")


def solve_batch(pickled: bytes, digest: str, batch: list[Case]) -> tuple[list[CaseRow], float]:
    model, start = _same_model(pickled, digest), time.perf_counter()
    return [solve_case(model, case) for case in batch], time.perf_counter() - start


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        cause = 'a scheduler needs Dask; in a clone of Intrados, run: pip install ".[cluster]"'
        raise wrong_input(cause) from None
    example = "give its address, such as tcp://127.0.0.1:8786"
    if not (isinstance(address, str) and address.strip()):  # Dask would start a cluster of its own
        raise wrong_input(f"no scheduler is named; {example}")
    try:
        return Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = f"cannot reach a Dask scheduler at {address} ({error})"
        raise wrong_input(f"{cause}; start one, and {example}") from None


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of that scheduler. Raises ModelError."""
    client, logger = _connect(address), logging.getLogger("distributed.client")
    try:
        yield client
    finally:
        # While it is trying to reach a lost scheduler, closing logs a traceback that tells nothing more.
        disabled, logger.disabled = logger.disabled, True
        try:
            client.close()
        finally:
            logger.disabled = disabled


class ClusterSweep:
    def __init__(self, model: Model, backlog: Backlog, say: Callable[[str], None], client: Any) -> None:
        self._backlog, self._say, self._client = backlog, say, client
        self._model, self._digest = model, model_digest(model)
        self._sent: dict[Any, list[Case]] = {}
        self._back: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads, self._count_due = -1, 0.0
        self._held_until = time.monotonic() + _HEAD_START
        self._cancellations = 0

    def run(self) -> None:
        while self._backlog.unsaved:
            try:
                self._solve_backlog()
            except (CancelledError, OSError):
                self._recover()

    def _solve_backlog(self) -> None:
        # As the result of a task, and not scattered, it is made again if its worker dies.
        held = self._send(bytes, pickle.dumps(self._model))
        while self._backlog.unsaved:
            self._submit(held)
            with suppress(queue.Empty):
                self._collect(self._back.get(timeout=_POLL))

    def _recover(self) -> None:
        """A restart of the cluster, or a connection that drops, cancels every task and the model too."""
        for batch in self._sent.values():
            self._backlog.put_back(batch)
        self._sent, self._back = {}, queue.SimpleQueue()
        time.sleep(_POLL)  # for the client to learn of a connection that has closed
        deadline = time.monotonic() + _CONNECTING
        while self._client.status == "connecting" and time.monotonic() < deadline:
            time.sleep(_POLL)
        if self._client.status != "running":
            raise IntradosError("the scheduler is lost; once it is back, a saved sweep will resume") from None
        self._cancellations += 1
        if self._cancellations == _CANCELLATIONS:
            cause = f"the cluster has cancelled the work {_CANCELLATIONS} times in a row"
            raise IntradosError(f"{cause}; once it is steady, a saved sweep will resume") from None
        self._say(
            "The cluster was restarted, or its work was cancelled. The unfinished cases are sent again."
        )

    def _send(self, task: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return self._client.submit(task, *arguments, pure=False)
        except Exception:
            self._require_connection()  # a client that has lost it raises a class of its own
            raise

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise OSError("it has closed the connection")

    def _count_threads(self) -> int:
        self._require_connection()
        if time.monotonic() > self._count_due:
            threads = sum(self._client.nthreads().values())
            if not threads and self._threads:
                self._say("Waiting for the cluster to have a worker.")
            self._threads, self._count_due = threads, time.monotonic() + 1
        return max(self._threads, 1)

    def _submit(self, held: Any) -> None:
        threads = self._count_threads()
        # Dask blames every task that a dying worker has, so those under suspicion go one at a time.
        alone = self._backlog.retrying or time.monotonic() < self._held_until
        while len(self._sent) < (1 if alone else 2 * threads):
            if not (batch := self._backlog.take(_BATCH, threads)):
                return
            try:
                future = self._send(solve_batch, held, self._digest, batch)
            except (CancelledError, OSError):
                self._backlog.put_back(batch)
                raise
            self._sent[future] = batch
            future.add_done_callback(self._back.put)

    def _collect(self, future: Any) -> None:
        from distributed import KilledWorker

        batch = self._sent.pop(future)
        try:
            rows, seconds = future.result()
        except KilledWorker:
            return self._backlog.lose(batch, "on the cluster")
        except (CancelledError, OSError):
            self._backlog.put_back(batch)
            raise
        except Exception as error:
            raise IntradosError(f"a worker of the cluster cannot solve the model: {error}") from None
        finally:
            future.release()
        self._cancellations = 0
        if any(row.valid for row in rows):
            self._held_until = 0.0
        return self._backlog.finish(rows, seconds)
