"""Background jobs, with progress and cancelling."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from wearmap_app.gui.state.events import Value

Post: TypeAlias = Callable[[Callable[[], object]], object]
"""Schedules a call on the window's thread. It can be called from any thread."""

Result = TypeVar("Result")

ENDLESS = -1.0

_REPORT_EVERY_S = 0.05


class Cancelled(Exception):
    """Raised inside a job that has been cancelled."""


@dataclass(frozen=True)
class Activity:
    """What a worker is doing, and the share of that stage which is done, or `ENDLESS`."""

    stage: str
    done: float = 0.0


class Job(Generic[Result]):
    """A running job's handle. `progress` and `publish` raise `Cancelled` after a cancel."""

    def __init__(
        self, post: Post, report: Callable[[Activity], object], deliver: Callable[[Result], object]
    ) -> None:
        self.cancelled = threading.Event()
        self._post, self._report, self._deliver = post, report, deliver
        self._stage, self._reported_at = "", 0.0

    def progress(self, stage: str, done: float) -> None:
        """A `wearmap.progress.Progress`."""
        self.raise_if_cancelled()
        if stage != self._stage or time.monotonic() - self._reported_at > _REPORT_EVERY_S:
            self._stage, self._reported_at = stage, time.monotonic()
            self.call_on_main_thread(partial(self._report, Activity(stage, done)))

    def publish(self, result: Result) -> None:
        """Deliver a partial result."""
        self.raise_if_cancelled()
        self.call_on_main_thread(partial(self._deliver, result))

    def raise_if_cancelled(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled

    def call_on_main_thread(self, action: Callable[[], object]) -> None:
        """Call `action` on the window's thread, unless the job is cancelled first."""
        self._post(lambda: None if self.cancelled.is_set() else action())


class Worker:
    """Runs jobs in the background. A new job cancels the others, unless `queues` is set."""

    def __init__(
        self, post: Post, fail: Callable[[Exception], object], *, queues: bool = False
    ) -> None:
        self.activity: Value[Activity | None] = Value(None)
        self._post, self._fail, self._queues = post, fail, queues
        self._jobs: list[Job[Any]] = []
        # The second thread lets a new job start while a cancelled one is still stopping.
        self._threads = ThreadPoolExecutor(1 if queues else 2, "wearmap-window")

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def start(
        self,
        stage: str,
        work: Callable[[Job[Result]], Result],
        deliver: Callable[[Result], object],
        fail: Callable[[Exception], object] | None = None,
    ) -> None:
        """Run `work`, then give its result to `deliver` or its exception to `fail`."""
        if not self._queues:
            self._drop_jobs()
        job = Job(self._post, self.activity.set, deliver)
        self._jobs.append(job)
        self._threads.submit(self._run, job, work, deliver, fail or self._fail)
        self.activity.set(Activity(stage))

    def cancel(self) -> None:
        self._drop_jobs()
        self.activity.set(None)

    def close(self) -> None:
        """Wait for the threads to end. Nothing more is delivered."""
        self._threads.shutdown()
        self._drop_jobs()

    def _drop_jobs(self) -> None:
        while self._jobs:
            self._jobs.pop().cancelled.set()

    def _run(
        self,
        job: Job[Result],
        work: Callable[[Job[Result]], Result],
        deliver: Callable[[Result], object],
        fail: Callable[[Exception], object],
    ) -> None:
        try:
            job.raise_if_cancelled()
            outcome = partial(deliver, work(job))
        except Cancelled:
            return
        except Exception as error:
            outcome = partial(fail, error)
        job.call_on_main_thread(partial(self._finish, job, outcome))

    def _finish(self, job: Job[Any], outcome: Callable[[], object]) -> None:
        self._jobs.remove(job)
        try:
            outcome()
        finally:
            if not self._jobs:
                self.activity.set(None)
