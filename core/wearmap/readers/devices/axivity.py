"""Axivity AX3 and AX6: the CWA format, as Open Movement's "AX3 technical" page describes it."""

from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wearmap.arrays import Bools, Floats
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.devices.blocks import Blocks
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import Contents, Parts, Signal, axes, cut_short, is_simulated
from wearmap.recording import Note, Recording

Packets: TypeAlias = NDArray[Any]

PACKET = np.dtype([
    ("mark", "S2"), ("length", "<u2"), ("fraction", "<u2"), ("session", "<u4"), ("number", "<u4"),
    ("stamp", "<u4"), ("light_and_scales", "<u2"), ("temperature", "<u2"), ("events", "u1"),
    ("battery", "u1"), ("rate_code", "u1"), ("layout", "u1"), ("stamped_sample", "<i2"),
    ("count", "<u2"), ("data", "<i2", 240), ("checksum", "<u2"),
])  # fmt: skip
PACKED = 0x30
"""The layout with three axes in 32 bits. The others have 3, 6 or 9 axes of 16 bits."""
STAMP_FIELDS = ((26, 63), (22, 15), (17, 31), (12, 31), (6, 63), (0, 63))
"""The shift and the mask of the year from 2000, the month, day, hour, minute and second."""

_CAPACITIES = {PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}
_AX6 = 0x64


def claims(file: File) -> bool:
    # The header's length is a whole number of 512-byte sectors, less its first four bytes.
    return file.opening[:3] == b"MD\xfc" and file.opening[3:4] in (b"\x01", b"\x03")


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    content = file.content(partial(progress, f"Reading {name}"))
    body = memoryview(content)[int.from_bytes(content[2:4], "little") + 4 :]
    packets = np.frombuffer(body, PACKET, len(body) // PACKET.itemsize)
    notes = [cut_short(file.where)] if len(body) % PACKET.itemsize else []

    is_sound = _are_sound(packets)
    if not is_sound.any():
        raise ReadError(f"{file.where} is an Axivity CWA file that holds no whole samples.")
    if not is_sound.all():
        # Sectors that were never written hold only zeros or only ones.
        if n_damaged := int((~is_sound & ~np.isin(packets["length"], (0, 0xFFFF))).sum()):
            notes.append(Note(f"Left out {counted(n_damaged, 'damaged block')}.", True))
        packets = packets[is_sound]

    rate_hz = 3200 / 2 ** (15 - int(packets["rate_code"][0] & 15))
    capacity = _CAPACITIES[packets["layout"][0]]
    clock = Blocks(_starts_s(packets, rate_hz), packets["count"].astype(int), capacity, rate_hz)
    contents = Contents(
        [clock.sensor(_signals(packets, clock), notes)],
        zero=clock.zero,
        device="Axivity AX6" if content[4] == _AX6 else "Axivity AX3",
        notes=notes,
        simulated=is_simulated(file.opening),
    )
    return align(name, file, contents, options, progress)


def _are_sound(packets: Packets) -> Bools:
    """Whether each packet has a good checksum, a date, and the usual rate and layout."""
    words = packets.view("<u2").reshape(-1, PACKET.itemsize // 2)
    is_sound: Bools = (packets["mark"] == b"AX") & (words.sum(axis=1, dtype=np.uint16) == 0)
    month, day = (packets["stamp"] >> shift & mask for shift, mask in STAMP_FIELDS[1:3])
    is_sound &= (month >= 1) & (month <= 12) & (day >= 1) & (packets["count"] > 0)
    layout, rate = (
        np.bincount(codes[is_sound], minlength=1).argmax()
        for codes in (packets["layout"], packets["rate_code"])
    )
    is_sound &= (packets["layout"] == layout) & (packets["rate_code"] == rate)
    # A sector that was written twice counts once.
    is_sound[1:] &= (np.diff(packets["number"]) != 0) | (np.diff(packets["checksum"]) != 0)
    is_sound &= packets["count"] <= _CAPACITIES.get(int(layout), 0)
    return is_sound


def _starts_s(packets: Packets, rate_hz: float) -> Floats:
    stamps = packets["stamp"].astype(np.int64)
    year, month, day, hour, minute, second = (stamps >> by & mask for by, mask in STAMP_FIELDS)
    months = (12 * (year + 30) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64) + day - 1
    fraction_s = np.where(packets["fraction"] >> 15, (packets["fraction"] & 0x7FFF) / 0x8000, 0)
    # For the sake of old programs, the device moves the stamped sample to the whole second.
    stamped = packets["stamped_sample"] + np.floor(fraction_s * int(rate_hz))
    whole_s = ((days * 24 + hour) * 60 + minute) * 60 + second
    starts_s: Floats = whole_s + fraction_s - stamped / rate_hz
    return starts_s


def _signals(packets: Packets, clock: Blocks) -> list[Signal]:
    n_axes, scales = int(packets["layout"][0]) >> 4, packets["light_and_scales"].astype(np.int32)
    per_g = 2.0 ** (8 + (scales >> 13))
    if packets["layout"][0] == PACKED:
        signals = axes("acc", partial(_packed_axis, packets, clock), "g", "acceleration")
    else:
        load = partial(_plain_axis, packets, clock, 1 / per_g, 0 if n_axes == 3 else 3)
        signals = axes("acc", load, "g", "acceleration")
    if n_axes >= 6:
        range_code = scales >> 10 & 7
        range_dps = np.where(range_code, 8000 / 2.0**range_code, 2000)
        load = partial(_plain_axis, packets, clock, range_dps / 0x8000, 0)
        signals += axes("gyro", load, "deg/s", "rotation")
    if n_axes == 9:
        load = partial(_plain_axis, packets, clock, np.ones(len(packets)), 6)
        signals += axes("mag", load, "", "other")
    celsius = (packets["temperature"] & 1023) * (75 / 256) - 50
    volts = (packets["battery"] + 512.0) * (6 / 1024)
    return [
        *signals,
        Signal("temperature", partial(clock.repeat, celsius), "°C", "temperature"),
        Signal("light", partial(clock.repeat, scales & 1023), kind="light"),
        Signal("battery", partial(clock.repeat, volts), "V", "other", default=False),
    ]


def _packed_axis(packets: Packets, clock: Blocks, axis: int) -> Parts:
    """Each 32 bits hold three signed numbers of 10 bits, and an exponent that they share."""

    def in_g(some: slice) -> Floats:
        words = np.ascontiguousarray(packets["data"][some]).view("<i4")
        counts = (words << (22 - 10 * axis) >> 22) << (words >> 30 & 3)
        values: Floats = counts.astype(np.float32) / 256
        return values

    return clock.decode(in_g)


def _plain_axis(packets: Packets, clock: Blocks, units: Floats, first: int, axis: int) -> Parts:
    n_axes = int(packets["layout"][0]) >> 4
    counts = packets["data"][:, first + axis : n_axes * clock.capacity : n_axes]
    return clock.decode(lambda some: counts[some] * units[some, None].astype(np.float32))
