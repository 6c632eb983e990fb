"""ActiGraph GT3X: a zip of info.txt and either log.bin or, in the old layout, activity.bin."""

import math
import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Bools, Ints, blocks
from wearmap.errors import ReadError
from wearmap.notes import counted, duration
from wearmap.progress import Progress
from wearmap.readers.alignment import align, require_size
from wearmap.readers.clocks import clock_at
from wearmap.readers.devices import actigraph_log as logs
from wearmap.readers.devices.actigraph import seconds_since_1970, unworn_spans
from wearmap.readers.devices.actigraph_log import Log, Record
from wearmap.readers.files import File, members_of
from wearmap.readers.options import ReadOptions
from wearmap.readers.salvage import first_member, salvage_members
from wearmap.readers.signals import Contents, Parts, Sensor, Signal, axes, cut_short, is_simulated
from wearmap.recording import Note, Recording
from wearmap.timeline import DAY_S

_DATA_FILES = ("log.bin", "activity.bin")
_OLD_SCALE, _NEW_SCALE = 341.0, 256.0
"""Counts per g. The GT3X+, ActiSleep+ and wGT3X+ have the first."""
_OLD_SERIALS = ("NEO", "MRA", "CLE")
_MOVEMENT_G = 0.1


def claims(file: File) -> bool:
    if first := first_member(file):
        named = file.path.suffix.lower() in (".gt3x", ".agdc")
        return named or first in (*_DATA_FILES, "epoch.bin")
    return file.path.name in _DATA_FILES and file.beside("info.txt") is not None


def is_side_file(file: File, claimed: File) -> bool:
    return claimed.path.name in _DATA_FILES and file.folder == claimed.folder


def group(files: list[File]) -> list[tuple[str, list[File]]]:
    """A file that has been unpacked is named after its folder."""
    return [(f.container_name if f.path.name in _DATA_FILES else f.stem, [f]) for f in files]


def read_group(name: str, files: list[File], options: ReadOptions, progress: Progress) -> Recording:
    (file,) = files
    with ExitStack() as cleanup:
        members, is_cut = _members(file, cleanup)
        text = members["info.txt"].head(2**16).decode("latin-1") if "info.txt" in members else ""
        info = dict(re.findall(r"(\w[^:\r\n]*): *([^\r\n]*)", text))
        if "log.bin" in members:
            content = members["log.bin"].content(partial(progress, f"Reading {name}"))
            log = Log.parse(content, partial(progress, f"Checking {name}"))
            contents, is_cut = _from_log(file, log, info), is_cut or log.is_cut
            del content, log  # A week of them takes 360 MB, and is decoded by now.
        elif "activity.bin" in members and info:
            contents = _from_old_layout(file, members, info, partial(progress, f"Reading {name}"))
        else:
            raise ReadError(
                f"{file.where} is an ActiGraph GT3X file that is cut short, or lacks its info.txt "
                "or log.bin. Download it from the device again."
            )
        notes = [*contents.notes, *([cut_short(file.where)] if is_cut else [])]
        calibration = (
            members["calibration.json"].head(2**16) if "calibration.json" in members else b""
        )
    if re.search(rb'"isCalibrated"\s*:\s*false', calibration):
        notes.append(
            Note("The samples have the nominal scale: calibration.json is not used.", True)
        )
    device = f"ActiGraph {info.get('Device Type', '')}".strip()
    contents = replace(contents, device=device, notes=notes, simulated=is_simulated(text))
    return align(name, file, contents, options, progress)


def _members(file: File, cleanup: ExitStack) -> tuple[dict[str, File], bool]:
    """The parts by name, and whether they come from a zip that is cut short."""
    if not first_member(file):
        names = (*_DATA_FILES, "info.txt", "lux.bin", "calibration.json")
        return {name: part for name in names if (part := file.beside(name))}, False
    salvaged = salvage_members(file)
    members = members_of(file, cleanup) if salvaged is None else salvaged
    return {member.path.name: member for member in members}, salvaged is not None


def _number(info: dict[str, str], field: str) -> float:
    """A positive number that info.txt states, or else 0."""
    found = re.match(r"\d{1,19}([.,]\d+)?", info.get(field, ""))
    return float(found[0].replace(",", ".")) if found else 0.0


def _time_s(info: dict[str, str], field: str) -> int | None:
    ticks = info.get(field, "").strip()
    return seconds_since_1970(int(ticks)) if re.fullmatch(r"6\d{17}", ticks) else None


def _from_old_layout(
    file: File, members: dict[str, File], info: dict[str, str], report: Callable[[float], None]
) -> Contents:
    """Samples of 36 bits follow one another from the start date, with no gaps."""
    rate_hz, start_s = _number(info, "Sample Rate"), _time_s(info, "Start Date")
    if not rate_hz or start_s is None:
        raise ReadError(f"{file.where} is an ActiGraph GT3X file that states no rate or no start.")
    content = members["activity.bin"].content(report)
    n_samples = len(content) * 2 // 9
    content += bytes(-len(content) % 9)
    pairs = np.frombuffer(content, np.uint8).reshape(-1, 9)
    counts = np.empty((len(pairs), 6), dtype=np.int16)
    for part in blocks(len(pairs), 2**16):
        counts[part] = logs.unpack(pairs[part])
    y, x, z = counts.reshape(-1, 3)[:n_samples].T
    # The description of this layout rounds to thousandths of a g.
    in_g = np.round(np.r_[0:2048, -2048:0] / _OLD_SCALE, 3).astype(np.float32)
    signals = axes(
        "acc",
        lambda axis: (in_g[(x, y, z)[axis][part]] for part in blocks(n_samples, 2**18)),
        "g",
        "acceleration",
    )
    time_s = np.arange(n_samples, dtype=np.float64)
    time_s /= rate_hz
    sensors = [Sensor(time_s, rate_hz, signals)]
    if "lux.bin" in members:
        light = members["lux.bin"].content()
        raw = np.frombuffer(light, "<u2", len(light) // 2)
        scale, most = (3.25, 6000) if info.get("Serial Number", "")[:3] == "MRA" else (1.25, 2500)
        lux = np.where((raw < 20) | (raw == 0xFFFF), 0, (raw * scale).clip(max=most))
        signal = Signal("light", lux, "lux", "light", default=False)
        sensors.append(Sensor(np.arange(len(lux), dtype=np.float64), 1, [signal]))
    return Contents(sensors, zero=clock_at(start_s))


def _from_log(file: File, log: Log, info: dict[str, str]) -> Contents:
    parameters, lengths = log.parameters(), log.samples_per_record()
    usual_length = np.bincount(lengths[lengths > 0], minlength=1).argmax()
    rate_hz = int(_number(info, "Sample Rate") or parameters.get(logs.RATE) or usual_length)
    # A time far outside the recording's own is damage that the checksum has missed.
    earliest_s = _time_s(info, "Start Date") or 0
    latest_s = max(_time_s(info, field) or 0 for field in ("Last Sample Time", "Download Date"))
    is_dated = (log.seconds > earliest_s - DAY_S) & (log.seconds < (latest_s or math.inf) + DAY_S)
    whole = np.flatnonzero((lengths == rate_hz) & is_dated)
    if not rate_hz or not len(whole):
        raise ReadError(
            f"{file.where} is an ActiGraph GT3X file that holds no raw samples that can be read. "
            "Export it from ActiLife as AGD or CSV."
        )
    recorded_s, firsts = np.unique(log.seconds[whole], return_index=True)
    notes = []
    if (log.types == Record.IMU).any():
        notes.append(Note("Not read: the IMU's records. ActiLife exports them as CSV.", True))
    if n_damaged := int(log.follows_damage.sum()):
        notes.append(Note(f"Left out {counted(n_damaged, 'damaged part')} of the log.", True))
    if n_odd := int((lengths > 0).sum()) - len(recorded_s):
        text = f"{counted(n_odd, 'record')} with too few samples, or a repeated or stray time"
        notes.append(Note(f"Left out {text}.", alters_data=True))

    may_sleep = parameters.get(logs.FEATURES, logs.SLEEP_FEATURE) & logs.SLEEP_FEATURE
    asleep_s = _sleep_after(log, recorded_s, is_dated) * bool(may_sleep)
    require_size(file.where, (len(recorded_s) + asleep_s.sum()) * rate_hz, 3, rate_hz, 0)
    if asleep_s.any():
        text = f"{duration(float(asleep_s.sum()))} of idle sleep"
        notes.append(
            Note(f"Filled {text} with the sample before it, as the device lay still.", True)
        )
    # Each second of the result comes from a record: its own, or the last before it fell asleep.
    sources = np.repeat(np.arange(len(recorded_s)), asleep_s + 1)
    since_record_s = np.arange(len(sources)) - np.searchsorted(sources, sources)
    zero_s = int(recorded_s[0])
    seconds = recorded_s[sources] + since_record_s - zero_s

    counts = log.acceleration(whole[firsts], rate_hz)
    scale = _scale(info, parameters)
    load = partial(_axis, counts, sources, since_record_s > 0, scale)
    time_s = np.add.outer(seconds, np.arange(rate_hz) / rate_hz).reshape(-1)
    worn_s, worn = log.readings(Record.WEAR_SENSOR, "u1", offset=4)
    is_moving = np.ptp(counts, axis=2).max(axis=0) > _MOVEMENT_G * scale
    return Contents(
        [
            Sensor(time_s, rate_hz, axes("acc", load, "g", "acceleration")),
            *_slow_sensors(log, zero_s),
        ],
        zero=clock_at(zero_s),
        unworn=unworn_spans(
            worn_s - zero_s, worn > 0, recorded_s[is_moving] - float(zero_s), notes
        ),
        notes=notes,
    )


def _sleep_after(log: Log, recorded_s: Ints, is_dated: Bools) -> Ints:
    """The seconds of idle sleep after each recorded one. USB and damage make true gaps instead."""
    events_s, events = log.readings(Record.EVENT, "u1")
    ends_asleep = (events_s[events == logs.SLEEP_BEGINS] >= recorded_s[-1]).any()
    end_s = log.seconds[is_dated].max() if ends_asleep else 0
    next_s = np.r_[recorded_s[1:], end_s]
    # A record of acceleration with one byte marks a connection to USB.
    docked_s = np.sort(log.seconds[np.isin(log.types, logs.ACCELERATION) & (log.sizes == 1)])
    next_docked_s = np.r_[docked_s, 2**32][np.searchsorted(docked_s, recorded_s)]
    asleep_s: Ints = (np.minimum(next_s, next_docked_s) - recorded_s - 1).clip(min=0)
    before_damage = np.searchsorted(recorded_s, log.seconds[log.follows_damage]) - 1
    asleep_s[before_damage[before_damage >= 0]] = 0
    return asleep_s


def _scale(info: dict[str, str], parameters: dict[tuple[int, int], int]) -> float:
    stated = _number(info, "Acceleration Scale") or logs.as_float(parameters.get(logs.SCALE, 0))
    if 1 <= stated <= 2**15:
        return stated
    return _OLD_SCALE if info.get("Serial Number", "").startswith(_OLD_SERIALS) else _NEW_SCALE


def _axis(
    counts: NDArray[np.int16], sources: Ints, is_asleep: Bools, scale: float, axis: int
) -> Parts:
    for part in blocks(len(sources), 4096):
        by_second = counts[axis][sources[part]]
        by_second[is_asleep[part]] = by_second[is_asleep[part], -1:]
        yield by_second.ravel() / np.float32(scale)


def _slow_sensors(log: Log, zero_s: int) -> list[Sensor]:
    beats_s, beats = log.readings(Record.HEART_RATE, "u1")
    lux_s, lux = log.readings(Record.LUX, "<u2")
    battery_s, millivolts = log.readings(Record.BATTERY, "<u2")
    worn_s, worn = log.readings(Record.WEAR_SENSOR, "u1", offset=4)
    heart_rate = Signal("heart_rate", beats[beats > 0], "bpm", "heart")
    return [
        Sensor(beats_s[beats > 0] - zero_s, 1, [heart_rate]),
        Sensor(lux_s - zero_s, 1, [Signal("light", lux, "lux", "light", default=False)]),
        Sensor(
            battery_s - zero_s, 1 / 60, [Signal("battery", millivolts / 1000, "V", default=False)]
        ),
        Sensor(worn_s - zero_s, 1 / 60, [Signal("wear_sensor", worn, default=False)]),
    ]
