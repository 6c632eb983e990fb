"""CamNtech MotionWatch: MTN files, whose XML lists the values of each channel."""

import re
from datetime import datetime
from itertools import chain
from xml.sax import SAXException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

import numpy as np
import polars as pl

from wearmap import limits
from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    cut_short,
    is_signal,
    is_simulated,
    snake_case,
)
from wearmap.readers.text import opening_lines
from wearmap.recording import Recording

_KINDS: dict[str, ChannelKind] = {"motion": "activity", "light": "light"}
_REMEDY = "Export its epochs from MotionWare as CSV."


class _Collector(ContentHandler):
    """Gathers the text of each child of every property and channel."""

    def __init__(self) -> None:
        super().__init__()
        self.found: dict[str, list[dict[str, list[str]]]] = {"property": [], "channel": []}
        self._path: list[str] = []

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._path.append(name)
        if name in self.found:
            self.found[name].append({})

    def endElement(self, name: str) -> None:
        self._path.pop()

    def characters(self, content: str) -> None:
        if len(self._path) > 1 and self._path[-2] in self.found:
            self.found[self._path[-2]][-1].setdefault(self._path[-1], []).append(content)

    def texts(self, element: str) -> list[dict[str, str]]:
        return [
            {tag: "".join(parts) for tag, parts in each.items()} for each in self.found[element]
        ]


def claims(file: File) -> bool:
    return bool(
        re.match(r"\s*(<\?.*?\?>\s*)?(<!.*>\s*)?<motionfile\b", " ".join(opening_lines(file)))
    )


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    collector, is_cut = _parse(name, file, progress)
    properties = {each.get("name"): each.get("content", "") for each in collector.texts("property")}
    channels = [each for each in collector.texts("channel") if each.get("data")]
    if not channels:
        raise ReadError(f"{file.where} is a MotionWatch MTN file with no whole channel. {_REMEDY}")
    if is_cut:  # The last number may lack some of its digits.
        channels[-1]["data"] = channels[-1]["data"].rpartition(",")[0]
    try:
        start = datetime.fromisoformat(properties.get("=StartTime", "").strip()).replace(
            tzinfo=None
        )
    except ValueError:
        start = None
    contents = Contents(
        [_sensor(file, channel) for channel in channels],
        zero=start,
        device=f"MotionWatch {properties.get('=Device', '')}".strip(),
        notes=[cut_short(file.where)] if is_cut else [],
        simulated=is_simulated(file.opening),
        label_rows=False,
    )
    return align(name, file, contents, options, progress)


def _parse(name: str, file: File, progress: Progress) -> tuple[_Collector, bool]:
    """What comes before the end of the file or any damage, and whether either came too early."""
    from defusedxml.expatreader import create_parser

    collector, parser, n_bytes = _Collector(), create_parser(), 0
    parser.setContentHandler(collector)
    for chunk, done in chain(file.chunks(2**20), [(b"", 1.0)]):
        progress(f"Reading {name}", done)
        n_bytes += len(chunk)
        limits.require_within(
            file.where, "bytes of XML", n_bytes, limits.MAX_DOCUMENT_BYTES, _REMEDY
        )
        limits.require_no_entities(file.where, chunk)
        try:
            parser.feed(chunk, isFinal=not chunk)
        except (SAXException, ValueError, LookupError):  # The last two: an entity, or an encoding.
            return collector, True
    return collector, False


def _sensor(file: File, channel: dict[str, str]) -> Sensor:
    name, epoch = snake_case(channel.get("name", "")) or "channel", channel.get("epoch", "").strip()
    cells = pl.Series(channel["data"].strip().rstrip(",").split(",")).str.strip_chars()
    values = cells.cast(pl.Float32, strict=False).to_numpy()
    is_usual = re.fullmatch(r"0*", channel.get("offset", "").strip()) and np.isfinite(values).any()
    if not re.fullmatch(r"[1-9]\d{0,4}", epoch, re.ASCII) or not is_usual:
        raise ReadError(
            f"{file.where} is a MotionWatch MTN file whose channel {name!r} has an epoch, offset "
            f"or encoding that wearmap does not know. {_REMEDY}"
        )
    signal = Signal(
        name, values, channel.get("units", "").strip(), _KINDS.get(name), is_signal(name)
    )
    return Sensor(np.arange(len(values)) * float(epoch), 1 / int(epoch), [signal])
