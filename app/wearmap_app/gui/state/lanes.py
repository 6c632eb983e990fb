"""Work off the window's thread, with progress and cancelling, where the newest request wins."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from wearmap_app.gui.state.events import Value

Post: TypeAlias = Callable[[Callable[[], object]], object]
"""Has a function called on the window's thread. May itself be called from any thread."""

Result = TypeVar("Result")

_REPORT_EVERY_S = 0.05


class Cancelled(Exception):
    """Raised inside work that nobody waits for any more."""


@dataclass(frozen=True)
class Activity:
    """What a lane is doing, and the share of that stage which is done."""

    stage: str
    done: float = 0.0


class Job(Generic[Result]):
    """What a piece of work holds to report on itself. Both ways raise once it is cancelled."""

    def __init__(
        self, post: Post, report: Callable[[Activity], object], deliver: Callable[[Result], object]
    ) -> None:
        self.cancelled = threading.Event()
        self._post, self._report, self._deliver = post, report, deliver
        self._stage, self._reported_at = "", 0.0

    def progress(self, stage: str, done: float) -> None:
        """A `wearmap.progress.Progress`."""
        self.rest(0)
        if stage != self._stage or time.monotonic() - self._reported_at > _REPORT_EVERY_S:
            self._stage, self._reported_at = stage, time.monotonic()
            self.hand_over(partial(self._report, Activity(stage, done)))

    def publish(self, result: Result) -> None:
        """Deliver what there is so far."""
        self.rest(0)
        self.hand_over(partial(self._deliver, result))

    def rest(self, seconds: float) -> None:
        """Wait, unless the job is cancelled meanwhile."""
        if self.cancelled.wait(seconds):
            raise Cancelled

    def hand_over(self, action: Callable[[], object]) -> None:
        """Act on the window's thread, if the job is still wanted by then."""
        self._post(lambda: None if self.cancelled.is_set() else action())


class Lane:
    """Runs jobs in the background. A new job cancels the others, unless the lane `queues` them."""

    def __init__(
        self, post: Post, fail: Callable[[Exception], object], *, queues: bool = False
    ) -> None:
        self.activity: Value[Activity | None] = Value(None)
        self._post, self._fail, self._queues = post, fail, queues
        self._jobs: list[Job[Any]] = []
        # The second thread lets a new job start while a cancelled one is still winding down.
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
            job.rest(0)
            outcome = partial(deliver, work(job))
        except Cancelled:
            return
        except Exception as error:
            outcome = partial(fail, error)
        job.hand_over(partial(self._finish, job, outcome))

    def _finish(self, job: Job[Any], outcome: Callable[[], object]) -> None:
        self._jobs.remove(job)
        try:
            outcome()
        finally:
            if not self._jobs:
                self.activity.set(None)
