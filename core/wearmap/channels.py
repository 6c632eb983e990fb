"""The kinds of channel, and what a channel's name says where its reader is silent."""

import re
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
_AXIS = re.compile(r"\b(x|y|z|\d|\d+ ?g|longitudinal|transverse|vertical|sad|mad|peaks?)\b")
_SPREAD = re.compile(r"\b(sad|mad|peaks?|counts?|axis|magnitude|motion)\b")
_NOISE = re.compile(r"\b(average|avg|mean|original rate)\b")
_SPELLINGS = {"hr": "heart rate", "temp": "temperature", "gsr": "GSR", "emg": "EMG", "ppg": "PPG"}
_NAMED_KINDS: dict[ChannelKind, str] = {
    "posture": r"posture|inclinometer",
    "activity": r"activity|steps?|cadence|speed|enmo|pim|vm",
    "heart": r"hr|bpm|heart|heartrate|pulse|ibi|rr",
    "temperature": r"temp|temperature|heat|flux",
    "conductance": r"gsr|eda",
    "light": r"light|lux",
    "muscle": r"emg",
    "waveform": r"ecg|ekg|eeg|ppg|bvp",
}


def guess_kind(channel: str) -> ChannelKind:
    """The kind that the name suggests."""
    if measures_spread(channel):
        return "activity"
    if is_motion(channel):
        return "rotation" if is_gyroscope(channel) else "acceleration"
    words = _words(channel)
    named = (kind for kind, names in _NAMED_KINDS.items() if re.search(rf"\b({names})\b", words))
    return next(named, "other")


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
    return bool(re.search(r"\b(gyro?|gyroscope|^g ?[xyz]$)\b", _words(channel)))


def axis(channel: str) -> str:
    """A motion sensor's axis: "x" for `ankle_acc_x`, and "" if the name is silent."""
    found = re.search(r"(\b|^a)([xyz]|longitudinal|transverse)\b", _words(channel))
    return found[2] if found else ""


def body_part(channel: str) -> str:
    """Where a motion sensor is worn: "ankle" for `ankle_acc_x`, and "" if the name is silent."""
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
