"""Choosing the features from the rate, wherever the user and the format leave it open."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wearmap.channels import is_slow
from wearmap.errors import SettingError
from wearmap.features import bands, spectrum
from wearmap.features.plan import FeaturePlan
from wearmap.recording import HIGH_RATE_HZ, Recording
from wearmap.settings import FeatureKind, FeatureSettings

_RAW_UP_TO_HZ = 1.5
_FINEST_HOP_S = 0.25
_PLENTY_OF_ROWS = {"spectrum": 20_000, "bands": 3_000}
_MOST_ROWS_PER_SAMPLE = 4


@dataclass(frozen=True)
class FeatureDefaults:
    """What a method wants where the user and the format leave it open. These are the paper's.

    Attributes:
        rhythm: The kind of row for samples that resolve a movement.
        periods_s: For slower samples, the periods to average over. The first is taken that gives
            `least_rows`. Without one, the samples are the rows.
    """

    rhythm: FeatureKind = "spectrum"
    periods_s: tuple[float, ...] = ()
    least_rows: int = 0


def choose_plan(
    recordings: Sequence[Recording],
    settings: FeatureSettings | None = None,
    defaults: FeatureDefaults | None = None,
) -> FeaturePlan:
    """One plan for all the recordings. A user's settings go before those of the format."""
    if not recordings:
        raise SettingError("There is no recording to analyse.")
    if len({recording.clips for recording in recordings}) > 1:
        raise SettingError("Clips and continuous recordings cannot share a model. Run each alone.")
    settings = (settings or FeatureSettings()).over(recordings[0].features)
    defaults = defaults or FeatureDefaults()
    rates = [recording.rate_hz for recording in recordings]
    rate_hz = min(rates)
    if rate_hz < HIGH_RATE_HZ <= max(rates) and settings.kind is None and not settings.window_s:
        raise SettingError(
            f"The recordings' rates, {rate_hz:.3g} to {max(rates):.3g} Hz, call for different "
            "features. Run each alone, or give --features mean and a --window."
        )

    channels = _choose_channels(recordings, settings.channels)
    slow = settings.slow_channels
    slow = tuple(name for name in channels if (is_slow(name) if slow is None else name in slow))
    all_slow = len(slow) == len(channels)
    kind = (
        settings.kind or _choose_kind(recordings[0], rate_hz, all_slow, settings) or defaults.rhythm
    )
    if kind == "raw" and settings.kind is None:
        period_s = _period_s(recordings, defaults)
        if period_s * rate_hz >= 2:
            kind, settings = "mean", replace(settings, window_s=period_s)
    if kind == "mean-sad" and settings.slow_channels is None:
        slow = ()
    if kind == "raw" and (settings.window_s or settings.hop_s):
        raise SettingError("raw features have no window. Choose --features mean or mean-sad.")

    window_s = float(settings.window_s or _default_window_s(kind, rate_hz))
    hop_s = float(settings.hop_s or window_s)
    step_s = settings.step_s or hop_s
    if min(window_s, hop_s * _MOST_ROWS_PER_SAMPLE) * rate_hz < 0.99:
        raise SettingError(
            f"window and hop must not be shorter than the {1 / rate_hz:.3g} s between samples, "
            f"but are {window_s:.3g} s and {hop_s:.3g} s."
        )
    if kind in ("spectrum", "bands"):
        if window_s * rate_hz < 8:
            raise SettingError(
                f"{kind} features need 8 samples in a window, and {window_s:.3g} s at "
                f"{rate_hz:.3g} Hz holds fewer. Lengthen --window, or choose --features mean."
            )
        if kind == "spectrum":
            rate_hz = spectrum.N_POINTS / window_s
        else:
            rate_hz = min(rate_hz, max(bands.RATE_HZ, bands.RATE_HZ * bands.WINDOW_S / window_s))
        step_s = settings.step_s or max(window_s / 2, settings.hop_s or 0)
        hop_s = settings.hop_s or _default_hop_s(recordings, kind, window_s / 2)
        hop_s = max(1, round(hop_s * rate_hz)) / rate_hz
    return FeaturePlan(kind, channels, rate_hz, window_s, hop_s, step_s, slow, settings.time_of_day)


def _choose_channels(
    recordings: Sequence[Recording], wanted: tuple[str, ...] | None
) -> tuple[str, ...]:
    shared = tuple(
        name for name in recordings[0].channels if all(name in r.channels for r in recordings)
    )
    if not shared:
        raise SettingError("The recordings have no channel in common. Run each alone.")
    unknown = [name for name in wanted or () if name not in shared]
    if unknown:
        raise SettingError(
            f"There is no channel {', '.join(unknown)}. Choose from {', '.join(shared)}."
        )
    return tuple(dict.fromkeys(wanted or shared))


def _choose_kind(
    recording: Recording, rate_hz: float, all_slow: bool, settings: FeatureSettings
) -> FeatureKind | None:
    """The kind that the data calls for, or None where it has a rhythm to describe."""
    if recording.clips:
        return "clip"
    if rate_hz <= _RAW_UP_TO_HZ:
        if not (settings.window_s or settings.hop_s):
            return "raw"
        return "mean-sad" if (settings.window_s or 0) * rate_hz >= 4 else "mean"
    return "mean-sad" if rate_hz < HIGH_RATE_HZ or all_slow else None


def _default_window_s(kind: FeatureKind, rate_hz: float) -> float:
    if kind in ("raw", "clip"):
        return 1 / rate_hz
    if kind in ("mean", "mean-sad"):
        return 4.0 if rate_hz > _RAW_UP_TO_HZ else max(60.0, 4 / rate_hz)
    return spectrum.WINDOW_S if kind == "spectrum" else bands.WINDOW_S


def _default_hop_s(recordings: Sequence[Recording], kind: FeatureKind, longest_s: float) -> float:
    """Overlapping windows place changes finely, but add little once there are plenty of rows."""
    hop_s = _FINEST_HOP_S
    while _worn_s(recordings) / hop_s > _PLENTY_OF_ROWS[kind]:
        hop_s *= 2
    return min(hop_s, longest_s)


def _period_s(recordings: Sequence[Recording], defaults: FeatureDefaults) -> float:
    """The first period that gives enough rows, or 0. A stream is taken to be long."""
    worn_s = _worn_s(recordings) or math.inf
    return next((each for each in defaults.periods_s if worn_s / each >= defaults.least_rows), 0.0)


def _worn_s(recordings: Sequence[Recording]) -> float:
    return sum(recording.n_samples / recording.rate_hz for recording in recordings)
