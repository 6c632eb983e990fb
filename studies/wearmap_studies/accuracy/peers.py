"""Other state detectors, from tsseg. It is under the AGPL, and used only where it is installed."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np

from wearmap.arrays import Ints
from wearmap.recording import Recording

E2USD = "E2USD"
HMM = "Gaussian HMM (told k)"
INSTALL = "pip install tsseg torch aeon"

_CLASSES = {
    E2USD: "E2USDDetector",
    "Time2State": "Time2StateDetector",
    "CLaP": "ClapDetector",
    HMM: "GaussianHMMDetector",
}
_MOST_SAMPLES_FOR_CLAP = 12_000
"""Its time grows with the square of the length, and is a minute here."""


@dataclass(frozen=True)
class Task:
    """What a peer may be told of a series. `window` is a size and a step, in samples."""

    n_samples: int
    n_states: int
    window: tuple[int, int] | None


def installed() -> tuple[list[str], list[str]]:
    """The peers that can be imported, and a sentence on each that cannot."""
    found, missing = [], []
    for name in _CLASSES:
        try:
            _detector_class(name)
            found.append(name)
        except ImportError as error:
            missing.append(f"{name} cannot be imported ({error}). It comes with `{INSTALL}`.")
    return found, missing


def prepare(name: str, task: Task) -> Callable[[Recording, int], Ints] | None:
    """The peer, imported and ready to be timed, or None if it does not suit the task."""
    too_long = name == "CLaP" and task.n_samples > _MOST_SAMPLES_FOR_CLAP
    if name != HMM and (task.window is None or too_long):
        return None
    _warm_up(name)
    return partial(_detect, name, task)


@cache
def _warm_up(name: str) -> None:
    """Let the peer finish its imports and its compiling, which are no part of its cost."""
    noise = Recording.from_array(np.random.default_rng(0).normal(size=(600, 2)), rate_hz=1)
    _detect(name, Task(noise.n_samples, 2, (64, 32)), noise, 0)


def _detector_class(name: str) -> Any:
    return getattr(import_module("tsseg.algorithms"), _CLASSES[name])


def _detect(name: str, task: Task, recording: Recording, seed: int) -> Ints:
    arguments: dict[str, object] = {"random_state": seed}
    if name == HMM:
        arguments["n_states"] = task.n_states
    elif task.window and name != "CLaP":
        arguments |= {"window_size": task.window[0], "step": task.window[1], "use_gpu": False}
    samples = recording.samples.astype(np.float64)
    for channel in samples.T:
        known = np.isfinite(channel)
        channel[:] = np.interp(recording.time_s, recording.time_s[known], channel[known])
        channel[:] = (channel - channel.mean()) / (channel.std() or 1.0)
    with redirect_stdout(io.StringIO()):  # Some print the shapes of their arrays.
        labels = _detector_class(name)(**arguments).fit_predict(samples)
    return np.asarray(labels, dtype=np.int64)
