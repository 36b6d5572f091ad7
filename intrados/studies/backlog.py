"""The cases still to be solved, handed out in batches to whoever is free."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from intrados.studies.solving import Case, CaseRow

_LARGEST_BATCH = 100


class Backlog:
    """Safe to share between threads. A case whose worker dies is tried once more, in a batch of its own."""

    def __init__(
        self,
        cases: Iterable[int],
        count: int,
        parameters: Callable[[int], Mapping[str, float | str]],
        save: Callable[[list[CaseRow]], None],
    ) -> None:
        self._fresh, self._parameters, self._save = iter(cases), parameters, save
        self.unsaved = self._untaken = count
        self._again: deque[int] = deque()
        self._suspects: set[int] = set()
        self._lock = threading.Lock()
        self._seconds = float("inf")  # that a case has lately taken

    @property
    def retrying(self) -> bool:
        return bool(self._suspects)

    def is_suspect(self, batch: list[Case]) -> bool:
        return batch[0][0] in self._suspects

    def quicker_than(self, seconds: float) -> bool:
        return self._seconds < seconds

    def take(self, seconds: float = 0.0, workers: int = 1, *, retries: bool = True) -> list[Case]:
        """About so much work, and less towards the end, so that the workers finish together."""
        with self._lock:
            if retries and self._again:
                numbers = [self._again.popleft()]
            else:
                size = min(int(seconds / self._seconds), self._untaken // (4 * workers), _LARGEST_BATCH)
                numbers = list(islice(self._fresh, max(size, 1)))
                self._untaken -= len(numbers)
        return [(number, self._parameters(number)) for number in numbers]

    def finish(self, rows: list[CaseRow], seconds: float | None = None) -> None:
        with self._lock:
            self._save(rows)
            self._suspects.difference_update(row.case for row in rows)
            self.unsaved -= len(rows)
            # Invalid cases are quick, and say nothing of those that follow.
            if seconds is not None and (valid := sum(row.valid for row in rows)):
                self._seconds = max(seconds / valid, 1e-6)

    def put_back(self, batch: list[Case]) -> None:
        """The batch was called off through no fault of its cases."""
        with self._lock:
            self._again.extend(number for number, _ in batch)

    def lose(self, batch: list[Case], cause: str) -> None:
        """The worker that had this batch has died."""
        if self.is_suspect(batch):
            reason = f"failed: it twice ended the process that was solving it ({cause}); is memory short?"
            return self.finish([CaseRow(batch[0][0], reason=reason)])
        with self._lock:
            self._suspects.update(number for number, _ in batch)
            return self._again.extend(number for number, _ in batch)
