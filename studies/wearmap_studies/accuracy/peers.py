"""Other state detectors, from tsseg. It is under the AGPL, and used only where it is installed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from wearmap.arrays import Ints
from wearmap.recording import Recording

E2USD = "E2USD"
HMM = "Gaussian HMM (told k)"
INSTALL = "pip install tsseg torch"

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
    arguments: dict[str, object] = {}
    if name == HMM:
        arguments = {"n_states": task.n_states}
    elif task.window is None or (name == "CLaP" and task.n_samples > _MOST_SAMPLES_FOR_CLAP):
        return None
    elif name != "CLaP":
        arguments = {"window_size": task.window[0], "step": task.window[1], "use_gpu": False}
    return partial(_detect, partial(_detector_class(name), **arguments))


def _detector_class(name: str) -> Any:
    return getattr(import_module("tsseg.algorithms"), _CLASSES[name])


def _detect(make: Callable[..., Any], recording: Recording, seed: int) -> Ints:
    samples = recording.samples.astype(np.float64)
    for channel in samples.T:
        known = np.isfinite(channel)
        channel[:] = np.interp(recording.time_s, recording.time_s[known], channel[known])
        channel[:] = (channel - channel.mean()) / (channel.std() or 1.0)
    return np.asarray(make(random_state=seed).fit_predict(samples), dtype=np.int64)
