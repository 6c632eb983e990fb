"""GENEActiv BIN: a text header, then pages of 300 samples in hexadecimal."""

import re
from binascii import Error as NotHexadecimal
from binascii import unhexlify
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearmap import limits
from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.devices.blocks import Blocks
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import Contents, Parts, Signal, axes, cut_short, is_simulated
from wearmap.recording import EPOCH, Note, Recording

PER_PAGE = 300

_PAGE_TITLE = b"Recorded Data"
_SAMPLE_BYTES = 6
_BITS = ((0, 12), (12, 12), (24, 12), (36, 10), (46, 1))
"""The first bit and the width of each number in a sample."""
# The maker's program writes numbers with the decimal mark of its computer.
_NUMBER = rb"(-?\d{1,9}(?:[.,]\d+)?)"
_PAGE = re.compile(
    rb"Page Time: ?(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)[:.](\d{3})\s+(?:Unassigned:.*\s+)?"
    rb"Temperature: ?%s\s+Battery voltage: ?%s\s+(?:Device Status:.*\s+)?"
    rb"Measurement Frequency: ?%s.*\s+" % (_NUMBER, _NUMBER, _NUMBER)
)


class _Page(NamedTuple):
    start_s: float
    temperature: float
    battery: float
    rate_hz: float
    n_samples: int


def claims(file: File) -> bool:
    return file.opening.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"Device Identity")


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    texts = _split_at_pages(file, name, progress)
    header = next(texts)
    pages, data, n_damaged, is_whole = [], bytearray(), 0, True
    for text in texts:
        n_damaged += not is_whole
        page, samples = _parse_page(text)
        is_whole = len(samples) == PER_PAGE * _SAMPLE_BYTES
        if page:
            pages.append(page)
            data += samples.ljust(PER_PAGE * _SAMPLE_BYTES, b"\0")
    if not pages:
        raise ReadError(f"{file.where} is a GENEActiv BIN file that holds no whole samples.")
    notes = [Note(f"Left out all or part of {counted(n_damaged, 'damaged page')}.", True)]
    notes = notes if n_damaged else []
    if not is_whole or len(pages) + n_damaged < (_stated(header, "Number of Pages") or 0):
        notes.append(cut_short(file.where))

    starts_s, celsius, volts, rates_hz, counts = np.array(pages).T
    clock = Blocks(starts_s, counts.astype(int), PER_PAGE, float(np.median(rates_hz)))
    words = np.frombuffer(data, ">u2").reshape(-1, PER_PAGE, 3)
    calibration = _calibration(file, header)

    def load(column: int) -> Parts:
        return clock.decode(lambda some: calibration[column][_numbers(words[some], column)])

    signals = [
        *axes("acc", load, "g", "acceleration"),
        Signal("temperature", partial(clock.repeat, celsius), "°C", "temperature"),
        Signal("light", partial(load, 3), "lux", "light"),
        Signal("button", partial(load, 4), "", "other", default=False),
        Signal("battery", partial(clock.repeat, volts), "V", "other", default=False),
    ]
    contents = Contents(
        [clock.sensor(signals, notes)],
        zero=clock.zero,
        device="GENEActiv",
        notes=notes,
        simulated=is_simulated(header),
    )
    return align(name, file, contents, options, progress)


def _split_at_pages(file: File, name: str, progress: Progress) -> Iterator[bytes]:
    """The header, and then the text of each page."""
    rest = b""
    for chunk, done in file.chunks(2**22):
        progress(f"Reading {name}", done)
        *texts, rest = (rest + chunk).split(_PAGE_TITLE)
        yield from texts
        rest = rest[: limits.MAX_LINE_BYTES]
    yield rest


def _parse_page(text: bytes) -> tuple[_Page | None, bytes]:
    """A page and its whole samples; None and no samples if it cannot be read."""
    if not (found := _PAGE.search(text, 0, 1000)):
        return None, b""
    digits = text[found.end() :][: 2 * _SAMPLE_BYTES * PER_PAGE].rstrip(b"\0\r\n ")
    try:
        samples = unhexlify(digits[: len(digits) - len(digits) % (2 * _SAMPLE_BYTES)])
        whole_s = (datetime.fromisoformat(found[1].decode()) - EPOCH).total_seconds()
    except (NotHexadecimal, ValueError):
        return None, b""
    celsius, volts, rate_hz = (float(each.replace(b",", b".")) for each in found.groups()[2:])
    if not samples or rate_hz <= 0:
        return None, b""
    start_s = whole_s + int(found[2]) / 1000
    return _Page(start_s, celsius, volts, rate_hz, len(samples) // _SAMPLE_BYTES), samples


def _stated(header: bytes, field: str) -> float | None:
    found = re.search(rb"(?m)^%s: ?%s" % (field.encode(), _NUMBER), header)
    return float(found[1].replace(b",", b".")) if found else None


def _calibration(file: File, header: bytes) -> list[Floats]:
    """For x, y, z, light and the button, the value that each possible number stands for."""

    def stated(field: str, may_be_zero: bool = False) -> float:
        if (number := _stated(header, field)) is None or not (number or may_be_zero):
            raise ReadError(
                f"{file.where} is a GENEActiv BIN file whose header lacks its {field!r}. "
                "Extract it from the device again."
            )
        return number

    signed = np.r_[0:2048, -2048:0]
    tables = [(100 * signed - stated(f"{x} offset", True)) / stated(f"{x} gain") for x in "xyz"]
    tables.append(np.arange(1024) * stated("Lux", True) / stated("Volts"))
    tables.append(np.arange(2))
    return [table.astype(np.float32) for table in tables]


def _numbers(words: NDArray[np.uint16], column: int) -> Ints:
    """A sample's 48 bits are x, y and z of 12 bits each, light of 10, the button, and a spare."""
    first, width = _BITS[column]
    at, n_bits_before = divmod(first, 16)
    pair = words[..., at].astype(np.uint32) << 16 | words[..., min(at + 1, 2)]
    numbers: Ints = pair >> (32 - n_bits_before - width) & (2**width - 1)
    return numbers
