"""Puts the signals of several sensors on the clock of the fastest, as one Recording."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from wearmap import limits
from wearmap.arrays import Floats, Ints, blocks
from wearmap.channels import guess_kind, is_slow
from wearmap.errors import ReadError
from wearmap.notes import counted, duration, listed
from wearmap.progress import Progress
from wearmap.readers.files import File
from wearmap.readers.interpolation import fill_channel
from wearmap.readers.options import ReadOptions
from wearmap.readers.selection import select_channels
from wearmap.readers.signals import Contents, Sensor, Signal
from wearmap.readers.spans import track_at, tracks_at
from wearmap.recording import (
    HIGH_RATE_HZ,
    Note,
    Origin,
    Recording,
    longest_dropout_s,
)
from wearmap.settings import FeatureSettings

_SAMPLES_AT_ONCE = 2**18
_SLOW_KINDS = ("heart", "temperature", "conductance", "light", "posture")


def align(
    name: str, file: File, contents: Contents, options: ReadOptions, progress: Progress
) -> Recording:
    """Make one Recording of what a reader found.

    The samples are at the times of the fastest sensor. The other sensors are interpolated onto
    those, and are missing wherever they have no reading near.

    Args:
        name: The name of the recording.
        file: The file, or the first of the files, that the contents come from.
        contents: What the reader found. The fastest sensor's times may be overwritten.
        options: Which channels are asked for.
        progress: Told how far the work is.
    """
    chosen, notes = _choose(file, contents.sensors, options)
    sensors = list(dict.fromkeys(sensor for sensor, _ in chosen.values()))
    fastest = _fastest(sensors)
    time_s = _covering_times(file, fastest, sensors, len(chosen), notes)
    require_size(file.where, len(time_s), len(chosen), fastest.rate_hz, time_s[-1] - time_s[0])

    samples = np.empty((len(time_s), len(chosen)), dtype=np.float32, order="F")
    n_filled: Counter[str] = Counter()
    n_missing: Counter[str] = Counter()
    for column, (channel, (sensor, signal)) in enumerate(chosen.items()):
        progress(f"Decoding {name}", column / len(chosen))
        n_filled[channel], n_missing[channel] = fill_channel(
            samples[:, column], time_s, sensor, signal
        )
    notes += _filling_notes(chosen, fastest, +n_filled, +n_missing)

    breaks = _breaks(time_s, fastest, notes)
    annotations = tracks_at(time_s, fastest.rate_hz, contents.tracks, notes)
    unworn = None if contents.unworn is None else track_at(time_s, contents.unworn).codes >= 0
    first_s = float(time_s[0])
    if first_s:
        time_s -= first_s
        time_s.round(6, out=time_s)
    return Recording(
        name=name,
        samples=samples,
        time_s=time_s,
        rate_hz=float(fastest.rate_hz),
        channels=tuple(chosen),
        breaks=breaks,
        annotations=annotations,
        start=_start(contents.zero, first_s),
        in_utc=bool(contents.zero and contents.zero.tzinfo),
        features=_features(chosen, fastest.rate_hz),
        simulated=contents.simulated,
        notes=(*contents.notes, *notes),
        origin=Origin(file.path.name, first_s),
        units={channel: signal.unit for channel, (_, signal) in chosen.items() if signal.unit},
        kinds={channel: signal.kind for channel, (_, signal) in chosen.items() if signal.kind},
        unworn=unworn,
        device=contents.device,
        label_rows=contents.label_rows,
    )


def require_size(
    where: str, n_samples: float, n_channels: int, rate_hz: float, span_s: float
) -> None:
    """Refuse a recording that is past a limit, before its samples take any memory."""
    damaged = "Its clock may be damaged. Download or export it again."
    limits.require_within(where, "samples a second", rate_hz, limits.MAX_RATE_HZ, damaged)
    limits.require_within(where, "seconds (20 years)", span_s, limits.MAX_SPAN_S, damaged)
    fewer = "Choose fewer with --channels."
    limits.require_within(where, "columns", n_channels, limits.MAX_COLUMNS, fewer)
    limits.require_within(where, "values", n_samples * n_channels, limits.MAX_VALUES, fewer)


def _choose(
    file: File, sensors: Sequence[Sensor], options: ReadOptions
) -> tuple[dict[str, tuple[Sensor, Signal]], list[Note]]:
    """The channels by name. Signals that share a name are numbered, so that none is lost."""
    named: dict[str, tuple[Sensor, Signal]] = {}
    uses: Counter[str] = Counter()
    for sensor in sensors:
        for signal in sensor.signals if len(sensor.time_s) else ():
            name = signal.name
            while name in named:
                uses[signal.name] += 1
                name = f"{signal.name}_{uses[signal.name] + 1}"
            named[name] = sensor, signal
    if not named:
        raise ReadError(f"{file.where} holds no samples.")
    signals = [name for name, (_, signal) in named.items() if signal.default]
    others = [name for name, (_, signal) in named.items() if not signal.default]
    kept, notes = select_channels(signals, others, options)
    if not kept:
        raise ReadError(
            f"{file.where} holds no signal, only {listed(others)}. "
            "To use one of those, name it with --channels."
        )
    return {name: named[name] for name in kept}, notes


def _fastest(sensors: list[Sensor]) -> Sensor:
    """A sensor that reports only on a change may come in fast bursts, but has few readings."""
    most = max(len(sensor.time_s) for sensor in sensors)
    steady = [sensor for sensor in sensors if len(sensor.time_s) >= most / 10]
    return max(steady, key=lambda sensor: (sensor.rate_hz, len(sensor.time_s)))


def _covering_times(
    file: File, fastest: Sensor, sensors: list[Sensor], n_channels: int, notes: list[Note]
) -> Floats:
    """The fastest sensor's times, continued at its rate wherever it alone has stopped.

    A slow sensor does not prolong a fast recording, whose features need movement.
    """
    time_s, step_s = fastest.time_s, 1 / fastest.rate_hz
    for sensor in (each for each in sensors if each is not fastest):
        reach_s = max(longest_dropout_s(fastest.rate_hz), 2 / sensor.rate_hz)
        alone = sensor.time_s[_distances(time_s, sensor.time_s) > reach_s]
        if not len(alone):
            continue
        if sensor.rate_hz < HIGH_RATE_HZ <= fastest.rate_hz:
            names = listed((signal.name for signal in sensor.signals), 3)
            text = f"{counted(len(alone), 'reading')} of {names}"
            notes.append(Note(f"Left out {text}, from times without the fast sensors.", True))
            continue
        gaps = np.flatnonzero(np.diff(alone) > longest_dropout_s(sensor.rate_hz))
        firsts, lasts = alone[np.r_[0, gaps + 1]], alone[np.r_[gaps, -1]]
        n_samples = len(time_s) + (lasts - firsts).sum() / step_s
        require_size(file.where, n_samples, n_channels, fastest.rate_hz, 0)
        # Each run goes on to meet the fastest sensor, as far as its own readings do.
        firsts = sensor.time_s[np.searchsorted(sensor.time_s, firsts - 2 * reach_s)]
        lasts = sensor.time_s[np.searchsorted(sensor.time_s, lasts + 2 * reach_s, "right") - 1]
        runs = [
            np.arange(a / step_s // 1, b / step_s + 0.5) for a, b in zip(firsts, lasts, strict=True)
        ]
        added = np.unique(np.concatenate(runs)) * step_s
        time_s = np.union1d(time_s, added[_distances(time_s, added) > 0.75 * step_s])
    return time_s


def _distances(known_s: Floats, time_s: Floats) -> Floats:
    """How far each of `time_s` is from the nearest of `known_s`."""
    after = np.searchsorted(known_s, time_s)
    later, earlier = known_s[after.clip(max=len(known_s) - 1)], known_s[(after - 1).clip(min=0)]
    distances: Floats = np.minimum(np.abs(later - time_s), np.abs(time_s - earlier))
    return distances


def _filling_notes(
    chosen: dict[str, tuple[Sensor, Signal]],
    fastest: Sensor,
    n_filled: Counter[str],
    n_missing: Counter[str],
) -> list[Note]:
    notes = []
    by_rate: dict[float, list[str]] = {}
    for name, (sensor, _) in chosen.items():
        if sensor.rate_hz != fastest.rate_hz:
            by_rate.setdefault(sensor.rate_hz, []).append(name)
    if by_rate:
        rates = "; ".join(f"{listed(names, 3)} from {hz:.4g} Hz" for hz, names in by_rate.items())
        notes.append(Note(f"Interpolated onto one clock at {fastest.rate_hz:.4g} Hz: {rates}."))
    if n_filled:
        text = f"{counted(n_filled.total(), 'missing value')} in {listed(n_filled, 3)}"
        notes.append(Note(f"Filled {text}, in short dropouts.", alters_data=True))
    if n_missing:
        text = f"{counted(n_missing.total(), 'value')} of {listed(n_missing, 3)}"
        notes.append(Note(f"Left {text} missing, where there is no reading.", alters_data=True))
    return notes


def _breaks(time_s: Floats, fastest: Sensor, notes: list[Note]) -> Ints:
    longest_s = longest_dropout_s(fastest.rate_hz)
    after_gaps = [
        part.start + 1 + np.flatnonzero(time_s[1:][part] - time_s[part] > longest_s + 1e-6)
        for part in blocks(len(time_s) - 1, _SAMPLES_AT_ONCE)
    ]
    late = np.concatenate([np.empty(0, dtype=np.int64), *after_gaps])
    if len(late):
        text = f"{counted(len(late), 'gap')} of over {duration(longest_s)}"
        total_s = float((time_s[late] - time_s[late - 1]).sum())
        notes.append(Note(f"A break at {text} ({duration(total_s)} in all).", alters_data=True))
    return np.union1d(late, np.searchsorted(time_s, fastest.time_s[fastest.breaks]))


def _start(zero: datetime | None, first_s: float) -> datetime | None:
    try:
        return zero and zero.replace(tzinfo=None) + timedelta(seconds=round(first_s, 3))
    except OverflowError:
        return None


def _features(chosen: dict[str, tuple[Sensor, Signal]], rate_hz: float) -> FeatureSettings:
    """In a fast recording, the channels with no rhythm of movement count by their mean."""
    if rate_hz < HIGH_RATE_HZ:
        return FeatureSettings()
    slow = [
        name
        for name, (sensor, signal) in chosen.items()
        if sensor.rate_hz < HIGH_RATE_HZ
        or (signal.kind or guess_kind(name)) in _SLOW_KINDS
        or (signal.kind in (None, "other") and is_slow(name))
    ]
    return FeatureSettings(slow_channels=tuple(slow))
