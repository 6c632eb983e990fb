"""The kinds of channel, and what a channel's name suggests where its reader does not say."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Literal, TypeAlias

ChannelKind: TypeAlias = Literal[
    "acceleration",  # One signed axis, which holds gravity as well as movement.
    "rotation",  # One signed axis of a gyroscope.
    "activity",  # An amount of movement, 0 at rest: counts, steps, a SAD, speed, cadence.
    "posture",  # A code or a flag for how the body lies.
    "heart",  # Heart rate, or the time between beats.
    "temperature",  # Heat flux too.
    "conductance",  # Of the skin.
    "light",
    "muscle",  # EMG.
    "waveform",  # ECG, PPG, EEG: a fast signal that is not movement.
    "other",
]

_MOTION = re.compile(
    r"\b(acc|accel|accelerometer|acceleration|gyro?|gyroscope|axis|counts?|motion"
    r"|(vector )?magnitude"
    r"|^[ag]? ?[xyz]$)\b"
)
_SLOW = re.compile(
    r"\b(hr|bpm|heart|heartrate|pulse|ibi|rr|temp|temperature|gsr|eda|heat|flux|spo|humidity"
    r"|pressure|altitude|light|lux|battery|posture)\b"
)
_AXIS = re.compile(r"\b(x|y|z|\d|\d+ ?g|longitudinal|transverse|forward|vertical|sad|mad|peaks?)\b")
_DEVIATION = re.compile(r"\b(std|stdev|sd|var|variance|range|rms|enmo)\b")
_DERIVED = re.compile(r"\b(entropy|corr|correlation|autocorrelation|ro|spectrum|skew|kurtosis)\b")
_WALKING = re.compile(r"\b(steps?|cadence|speed|distance|floors|calories|energy|intensity)\b")
_SPREAD = re.compile(r"\b(sad|mad|peaks?|counts?|axis|magnitude|motion)\b")
_NOISE = re.compile(r"\b(average|avg|mean|original rate)\b")
_SPELLINGS = {"hr": "heart rate", "temp": "temperature", "gsr": "GSR", "emg": "EMG", "ppg": "PPG"}
_NAMED_KINDS: dict[ChannelKind, str] = {
    "posture": r"posture|inclinometer",
    "activity": r"activity|steps?|cadence|speed|enmo|pimn?|tatn?|zcmn?|vm|calories|mets?",
    "heart": r"hr|bpm|heart|heartrate|pulse|ibi|rr",
    "temperature": r"temp|temperature|heat|flux",
    "conductance": r"gsr|eda|conductance",
    "light": r"light|lux",
    "muscle": r"emg",
    "waveform": r"ecg|ekg|eeg|ppg|bvp",
}


def guess_kind(channel: str) -> ChannelKind:
    """The kind that a channel's name suggests.

    Examples:
        >>> [guess_kind(name) for name in ("wrist_acc_x", "acc_std_x", "Skin temp", "sensor4")]
        ['acceleration', 'activity', 'temperature', 'other']
    """
    if is_motion(channel):
        if _DERIVED.search(_words(channel)):
            return "other"
        if measures_spread(channel) or _DEVIATION.search(_words(channel)):
            return "activity"
        return "rotation" if is_gyroscope(channel) else "acceleration"
    words = _words(channel)
    named = (kind for kind, names in _NAMED_KINDS.items() if re.search(rf"\b({names})\b", words))
    return next(named, "other")


def sensor_axes(
    channels: Sequence[str], kinds: Sequence[ChannelKind], kind: ChannelKind = "acceleration"
) -> list[tuple[int, ...]]:
    """Group the axes of each motion sensor.

    Args:
        channels: The names, which tell the sensors apart.
        kinds: What each channel measures.
        kind: "acceleration" for accelerometers, or "rotation" for gyroscopes.

    Returns:
        The positions in `channels` of each sensor's two or three axes.

    Examples:
        >>> names = ["hip_acc_x", "hip_acc_y", "light", "arm_acc_x", "arm_acc_y", "arm_acc_z"]
        >>> sensor_axes(names, [guess_kind(name) for name in names])
        [(0, 1), (3, 4, 5)]
    """
    by_part: dict[str, list[int]] = {}
    for at, name in enumerate(channels):
        if kinds[at] == kind:
            by_part.setdefault(body_part(name), []).append(at)
    sensors = (tuple(own[at : at + 3]) for own in by_part.values() for at in range(0, len(own), 3))
    return [sensor for sensor in sensors if len(sensor) > 1]


def is_zero_in_sleep(channel: str) -> bool:
    """Whether an amount of movement can stay 0 all night on a worn device, as steps do."""
    return bool(_WALKING.search(_words(channel)))


def is_slow(channel: str) -> bool:
    """Whether the channel has a level but no rhythm of movement, as heart rate has."""
    return bool(_SLOW.search(_words(channel))) and not is_motion(channel)


def is_motion(channel: str) -> bool:
    """Whether the channel comes from an accelerometer or a gyroscope."""
    return bool(_MOTION.search(_words(channel)))


def measures_spread(channel: str) -> bool:
    """Whether the device has already reduced the motion to an amount, such as a SAD or a count."""
    return is_motion(channel) and bool(_SPREAD.search(_words(channel)))


def is_gyroscope(channel: str) -> bool:
    """Whether the channel comes from a gyroscope."""
    return bool(re.search(r"\b(gyro?|gyroscope|^g ?[xyz]$)\b", _words(channel)))


def axis(channel: str) -> str:
    """A motion sensor's axis: "x" for `ankle_acc_x`, and "" if the name has none."""
    found = re.search(r"(\b|^a)([xyz]|longitudinal|transverse|forward)\b", _words(channel))
    return found[2] if found else ""


def body_part(channel: str) -> str:
    """Where a motion sensor is worn: "ankle" for `ankle_acc_x`, and "" if the name has none."""
    words = _MOTION.sub("", _words(channel))
    return " ".join(_AXIS.sub("", _NOISE.sub("", words)).split())


def spoken(channel: str) -> str:
    """The name as it reads in a sentence: "skin temperature" for `skin_temp_average`."""
    if not re.fullmatch(r"[\w\- ]+", channel):
        return channel
    words = _NOISE.sub("", _words(channel)).split()
    return " ".join(_SPELLINGS.get(word, word) for word in words) or channel


@cache
def _words(channel: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", channel)
    without_unit = re.sub(r"\(.*?\)", " ", spaced)
    return " ".join(re.split(r"[\W_]+", without_unit.lower())).strip()
