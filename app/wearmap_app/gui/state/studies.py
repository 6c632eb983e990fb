"""Runs a study or a batch in a process of its own, so that Cancel stops it at once."""

import multiprocessing
import signal
import sys
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from wearmap.errors import WearmapError
from wearmap.progress import Progress
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap_app.gui.state.workers import Job

_POLL_S, _STOP_S = 0.05, 3.0


@dataclass(frozen=True)
class Study:
    """`module` is in `wearmap_studies`. A study without data of its own runs on simulated data."""

    module: str
    title: str
    description: str

    @property
    def is_batch(self) -> bool:
        return self.module == "batch"


STUDIES = (
    Study("study1", "Study 1", "The contexts of daily life, in recordings of a day or more."),
    Study("study2", "Study 2", "Stability, movements, the choice of sensors, and cost."),
    Study("batch", "Batch", "A model and a report for each recording, and a table of them all."),
)


@dataclass(frozen=True)
class StudyRequest:
    """`settings` and `features` apply to a batch. The studies have their own."""

    study: Study
    data: Path | None
    out: Path
    settings: ModelSettings = field(default_factory=ModelSettings)
    features: FeatureSettings = field(default_factory=FeatureSettings)


def run_study(request: StudyRequest, job: Job[Path]) -> Path:
    """Run it, passing its progress on to `job`, and return the path of its report."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run_in_process, args=(request, sender))
    process.start()
    sender.close()
    try:
        while True:
            job.raise_if_cancelled()
            if not receiver.poll(_POLL_S):
                continue
            message = receiver.recv()
            if isinstance(message, Exception):
                raise message
            if message is None:
                return request.out / "report.html"
            job.progress(f"{request.study.title}: {message[0]}", message[1])
    except EOFError:
        raise WearmapError(
            f"{request.study.title} stopped before its end, perhaps for lack of memory."
        ) from None
    finally:
        process.terminate()
        process.join(_STOP_S)
        process.kill()
        process.join()
        receiver.close()


def _run_in_process(request: StudyRequest, sender: Connection) -> None:
    """Sends (stage, share) as it goes, and at the end None or the error."""
    # Exiting through an exception lets half-written folders and the worker processes be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        _run(request, lambda stage, done: sender.send((stage, done)))
    except BrokenPipeError:  # The window has gone.
        return
    except WearmapError as error:
        sender.send(WearmapError(str(error)))
    except Exception as error:
        sender.send(RuntimeError(f"{type(error).__name__}: {error}"))
    else:
        sender.send(None)


def _run(request: StudyRequest, progress: Progress) -> None:
    from wearmap_studies.batch import Recipe, run_batch
    from wearmap_studies.runner import workers
    from wearmap_studies.writing import require_writable

    require_writable(request.out)
    with workers(max(multiprocessing.cpu_count() - 1, 1)):  # One core is left for the window.
        if request.study.is_batch and request.data:
            recipe = Recipe(request.settings, request.features)
            run_batch([request.data], request.out, recipe, progress=progress)
        else:
            module = import_module(f"wearmap_studies.{request.study.module}")
            module.run(request.data, request.out, progress=progress)
