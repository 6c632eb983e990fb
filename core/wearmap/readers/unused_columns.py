"""Reading columns that are not channels by default, where a model was fitted on them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearmap.errors import ReadError
from wearmap.notes import quoted
from wearmap.readers.dispatch import read_all
from wearmap.readers.options import ReadOptions
from wearmap.recording import Recording


def with_columns(recordings: Sequence[Recording], needed: Sequence[str]) -> list[Recording]:
    """Add the needed channels that a reader noted as unused, such as a battery, from the files.

    Args:
        recordings: Any that lack nothing, or cannot be completed, are given back as they are.
        needed: The channels of a model.

    Returns:
        The recordings in their order, with the samples that they had and any further channels.
    """
    again: dict[str, list[Recording]] = {}  # Recordings often share a file.
    completed = []
    for recording in recordings:
        missing = [name for name in needed if name not in recording.channels]
        noted = " ".join(note.text for note in recording.notes)
        source = recording.source
        if source and missing and all(quoted(name) in noted for name in missing):
            channels = (*recording.channels, *missing)
            options = ReadOptions(**{**source.options, "channels": channels})
            if (key := repr((source.paths, options))) not in again:
                try:
                    again[key] = read_all(source.paths, options)
                except ReadError:
                    again[key] = []
            recording = _joined(recording, again[key], missing)
        completed.append(recording)
    return completed


def _joined(recording: Recording, offered: list[Recording], missing: list[str]) -> Recording:
    for other in offered:
        is_same = len(offered) == 1 or f"/{recording.name}".endswith(f"/{other.name}")
        if is_same and np.array_equal(other.time_s, recording.time_s):
            columns = [other.channels.index(name) for name in missing if name in other.channels]
            return replace(
                recording,
                samples=np.hstack([recording.samples, other.samples[:, columns]]),
                channels=(*recording.channels, *(other.channels[at] for at in columns)),
                units={**other.units, **recording.units},
                kinds={**other.kinds, **recording.kinds},
                notes=other.notes,
                source=other.source,
            )
    return recording
