"""Running the same work on many items, where one that fails does not stop the rest.

The work goes through joblib, so it runs in this process unless `workers`, or the caller's own
`joblib.parallel_config`, says otherwise.
"""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from importlib import metadata
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config

from wearmap import __version__
from wearmap.errors import SettingError, WearmapError
from wearmap.progress import Progress, silent

Item = TypeVar("Item")
Result = TypeVar("Result")

FAULT = "A fault in wearmap, worth reporting"
"""How the cause begins where the input is not to blame."""

_CONNECT_S, _FIRST_WORKER_S = 10, 60
_WATCH_S = 0.2
_ONE_AT_A_TIME = ContextVar("one at a time", default=False)


@dataclass(frozen=True)
class Failure:
    """Stands in the place of a result. `cause` is a sentence for the user."""

    cause: str


@contextmanager
def workers(
    jobs: int | None = None, scheduler: str | None = None, *, isolated: bool = False
) -> Iterator[None]:
    """Within the block, use `jobs` processes (by default one per core), or a Dask cluster.

    A single job runs in this process, unless it is to be `isolated` against crashes.
    """
    if jobs is not None and jobs < 1 and jobs != -1:
        raise SettingError(f"jobs must be at least 1, or -1 for one per core, not {jobs}.")
    if scheduler is None:
        n_jobs = jobs if jobs and jobs > 0 else cpu_count()
        # joblib starts no process for one job. So it gets two, and one item at a time.
        token = _ONE_AT_A_TIME.set(isolated and n_jobs == 1)
        try:
            with parallel_config(
                "loky",
                n_jobs=2 if _ONE_AT_A_TIME.get() else n_jobs,
                inner_max_num_threads=cpu_count() if n_jobs == 1 else None,
                initializer=_start_worker,
                initargs=[os.getpid()],
            ):
                yield
        finally:
            _ONE_AT_A_TIME.reset(token)
    else:
        with _cluster(scheduler), parallel_config(backend="dask", n_jobs=jobs or -1):
            yield


def run_each(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress = silent,
    stage: str = "Working",
) -> list[Result | Failure]:
    """The outcome of `work` on each item, in the order of the items. Both must pickle."""
    outcomes: dict[int, Result | Failure] = {}

    def run(numbers: Sequence[int]) -> None:
        ahead = 1 if _ONE_AT_A_TIME.get() else "2 * n_jobs"
        parallel = Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch=ahead)
        # joblib replaces a worker that has grown large, which loses nothing, and warns of it.
        warnings.filterwarnings("ignore", "A worker stopped while", UserWarning)
        for number, outcome in parallel(delayed(_numbered)(at, work, items[at]) for at in numbers):
            outcomes[number] = outcome
            progress(stage, len(outcomes) / len(items))

    progress(stage, 0.0)
    try:
        run(range(len(items)))
    except BrokenExecutor:
        # A process that dies ends its whole pool, so the rest run one by one to find the cause.
        for number in sorted(set(range(len(items))) - outcomes.keys()):
            try:
                run([number])
            except BrokenExecutor:
                outcomes[number] = Failure("Its process crashed, or was killed for lack of memory.")
    return [outcomes[number] for number in range(len(items))]


def attempt(work: Callable[[Item], Result], item: Item) -> Result | Failure:
    """The result of `work`, or why there is none."""
    try:
        return work(item)
    except WearmapError as error:
        return Failure(str(error))
    except MemoryError:
        return Failure("There was not enough memory. Try fewer --jobs.")
    except Exception as error:
        return Failure(f"{FAULT}: {type(error).__name__}: {error}")


def _start_worker(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not write on once that has been killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_S)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # On Windows the parent may be a launcher, and its id outlives it.
        threading.Thread(target=watch, daemon=True).start()


def _numbered(
    number: int, work: Callable[[Item], Result], item: Item
) -> tuple[int, Result | Failure]:
    return number, attempt(work, item)


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise SettingError(
            '--scheduler needs Dask. In the clone of wearmap, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError) as error:
        raise SettingError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Give the address that "
            "`dask scheduler` prints, such as tcp://host:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except TimeoutError:
            raise SettingError(
                f"The scheduler at {address} has no worker after {_FIRST_WORKER_S} s. "
                f"Start one with `dask worker {address}`."
            ) from None
        versions = client.run(metadata.version, "wearmap", on_error="return").values()
        if any(each != metadata.version("wearmap") for each in versions):
            raise SettingError(f"Every worker needs wearmap {__version__}. Install it there.")
        try:
            yield
        except (KilledWorker, CancelledError) as error:
            raise WearmapError(
                f"The cluster gave up on the work ({type(error).__name__}). See to its workers, "
                "which may lack memory, and run this again."
            ) from None
