"""Choosing the features from the rate, wherever the user and the format leave it open."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wearmap.channels import ChannelKind, is_slow
from wearmap.errors import SettingError
from wearmap.features import bands, spectrum, summaries
from wearmap.features.plan import FeaturePlan
from wearmap.recording import HIGH_RATE_HZ, Recording
from wearmap.settings import FeatureKind, FeatureSettings, Scale

_RAW_UP_TO_HZ = 1.5
_FINEST_HOP_S = 0.25
_PLENTY_OF_ROWS = {"spectrum": 20_000, "bands": 3_000}
_MOST_ROWS_PER_SAMPLE = 4
_DAY_SCALE_FROM_S = 6 * 3600
_AXES = ("acceleration", "rotation")
_LEVELS = ("posture", "heart", "temperature", "conductance", "light")


@dataclass(frozen=True)
class FeatureDefaults:
    """What a method wants where the user and the format leave it open. These are the paper's.

    Attributes:
        rhythm: The kind of row for samples that resolve a movement.
        day: The kind of row for the same samples at the scale of days.
        clip: The kind of row for clips.
        periods_s: For slower samples, the periods to average over. The first is taken that gives
            `least_rows`. Without one, the samples are the rows.
        skips_unworn: Whether to leave out long spells of perfect stillness in daily life.
    """

    rhythm: FeatureKind = "spectrum"
    periods_s: tuple[float, ...] = ()
    least_rows: int = 0
    day: FeatureKind = "mean-sad"
    clip: FeatureKind = "clip"
    skips_unworn: bool = False


def choose_plan(
    recordings: Sequence[Recording],
    settings: FeatureSettings | None = None,
    defaults: FeatureDefaults | None = None,
) -> FeaturePlan:
    """One plan for all the recordings. Their samples are not looked at.

    Args:
        recordings: All clips, or all continuous.
        settings: The user's choices, which go before those of the format.
        defaults: The method's choices, for whatever is then still open.

    Returns:
        The recipe for rows, over the channels that the recordings share.

    Examples:
        >>> watch = Recording.empty("watch", ["x", "y", "z"], rate_hz=100)
        >>> choose_plan([watch], FeatureSettings(scale="day")).describe()
        'mean and sum of absolute differences over 60 s, a row every 60 s'
    """
    if not recordings:
        raise SettingError("There is no recording to analyse.")
    if len({recording.clips for recording in recordings}) > 1:
        raise SettingError("Clips and continuous recordings cannot share a model. Run each alone.")
    defaults = defaults or FeatureDefaults()
    scale = choose_scale(recordings, settings)
    suggested = recordings[0].features
    if suggested.kind == "clip":
        suggested = replace(suggested, kind=defaults.clip)
    elif scale == "day" and max(each.rate_hz for each in recordings) >= HIGH_RATE_HZ:
        suggested = replace(suggested, kind=None, window_s=None, hop_s=None, step_s=None)
    settings = (settings or FeatureSettings()).over(suggested)
    rates = [recording.rate_hz for recording in recordings]
    rate_hz = min(rates)
    _check_rates(rates, settings, scale)

    channels = _choose_channels(recordings, settings.channels)
    kinds = tuple(map(recordings[0].kind, channels))
    slow = settings.slow_channels
    slow = tuple(name for name in channels if (is_slow(name) if slow is None else name in slow))
    kind = settings.kind
    if kind is None and recordings[0].clips:
        kind = defaults.clip
    if kind is None:
        has_rhythm = rate_hz >= HIGH_RATE_HZ and len(slow) < len(channels)
        kind, period_s = _choose_kind(recordings, has_rhythm, kinds, settings, scale, defaults)
        settings = replace(settings, window_s=settings.window_s or period_s)
    if kind == "summary":
        levels = (
            name for name, each in zip(channels, kinds, strict=True) if _is_level(each, rate_hz)
        )
        slow = tuple(sorted({*slow, *levels}, key=channels.index))
    if kind == "mean-sad" and settings.slow_channels is None:
        slow = ()
    if kind == "raw" and (settings.window_s or settings.hop_s):
        raise SettingError("raw features have no window. Choose --features mean or mean-sad.")

    if scale == "day" and kind != "raw" and not settings.window_s:
        settings = replace(settings, window_s=max(summaries.WINDOW_S, 1 / rate_hz))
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
    plan = FeaturePlan(
        kind, channels, rate_hz, window_s, hop_s, step_s, slow, settings.time_of_day, kinds
    )
    return replace(plan, skips_unworn=defaults.skips_unworn and plan.daily)


def choose_scale(
    recordings: Sequence[Recording], settings: FeatureSettings | None = None
) -> Scale | None:
    """The scale that is asked for, or that the recordings call for.

    Args:
        recordings: A device's raw file that is longer than six hours calls for "day".
        settings: The user's choices. A kind, a window or a hop among them rules that out.

    Returns:
        The scale, or None where the rate alone decides the features.
    """
    settings = settings or FeatureSettings()
    if recordings[0].clips:
        return None
    if settings.scale or settings.kind or settings.window_s or settings.hop_s:
        return settings.scale
    is_long = any(
        each.device and each.rate_hz > _RAW_UP_TO_HZ and _worn_s([each]) > _DAY_SCALE_FROM_S
        for each in recordings
    )
    return recordings[0].features.scale or ("day" if is_long else None)


def _check_rates(rates: Sequence[float], settings: FeatureSettings, scale: Scale | None) -> None:
    if scale == "movement" and min(rates) < HIGH_RATE_HZ:
        raise SettingError(
            f"--scale movement needs {HIGH_RATE_HZ:g} samples a second, and there are "
            f"{min(rates):.3g}. Leave it out, or give a short --window."
        )
    if scale == "day" and settings.kind in ("spectrum", "bands"):
        raise SettingError(
            f"{settings.kind} features describe movement. Leave out --features or --scale day."
        )
    if min(rates) < HIGH_RATE_HZ <= max(rates) and not (
        settings.kind or settings.window_s or scale
    ):
        raise SettingError(
            f"The recordings' rates, {min(rates):.3g} to {max(rates):.3g} Hz, call for different "
            "features. Run each alone, or give --features mean and a --window."
        )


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
    recordings: Sequence[Recording],
    has_rhythm: bool,
    kinds: Sequence[ChannelKind],
    settings: FeatureSettings,
    scale: Scale | None,
    defaults: FeatureDefaults,
) -> tuple[FeatureKind, float | None]:
    """The kind of row that continuous data calls for, and its window unless that is the usual."""
    rate_hz = min(each.rate_hz for each in recordings)
    if scale == "day":
        period_s = settings.window_s or summaries.WINDOW_S
    elif rate_hz > _RAW_UP_TO_HZ:
        return defaults.rhythm if has_rhythm else "mean-sad", None
    elif settings.window_s or settings.hop_s:
        return "mean-sad" if (settings.window_s or 0) * rate_hz >= 4 else "mean", None
    else:
        period_s = _period_s(recordings, defaults)

    if period_s * rate_hz < 2 and not (settings.window_s or settings.hop_s):
        return "raw", None
    # The mean of a signed axis holds its orientation, and none of its movement.
    has_axes = (
        any(kind in _AXES for kind in kinds) and period_s * rate_hz >= summaries.LEAST_SAMPLES
    )
    is_day = scale == "day" or period_s >= summaries.WINDOW_S
    return defaults.day if is_day and (has_rhythm or has_axes) else "mean", period_s


def _is_level(kind: ChannelKind, rate_hz: float) -> bool:
    """Whether a summary holds only the mean of such a channel."""
    return kind in _LEVELS or (rate_hz < HIGH_RATE_HZ and kind not in _AXES)


def _default_window_s(kind: FeatureKind, rate_hz: float) -> float:
    if kind in ("raw", "clip", "clip-parts"):
        return 1 / rate_hz
    if kind == "summary":
        return summaries.WINDOW_S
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
