"""XDF, in which Lab Streaming Layer records several streams and their markers."""

import io
import logging
import re
import struct
from datetime import datetime
from typing import Any

import numpy as np

from wearmap import limits
from wearmap.channels import ChannelKind, guess_kind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Sensor,
    Signal,
    Span,
    cut_short,
    in_time_order,
    is_signal,
    is_simulated,
)
from wearmap.readers.spans import markers_as_spans
from wearmap.recording import Note, Recording
from wearmap.timeline.arranging import find_rate_hz

MARK = b"XDF:"
FILE_HEADER, STREAM_HEADER, SAMPLES, CLOCK_OFFSET, BOUNDARY, STREAM_FOOTER = range(1, 7)

# pyxdf logs what the notes say, and Python would print that if nothing else listened.
logging.getLogger("pyxdf").addHandler(logging.NullHandler())


def claims(file: File) -> bool:
    return file.opening.startswith(MARK)


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    import pyxdf

    content = file.content(lambda done: progress(f"Reading {name}", done))
    n_whole = _check_chunks(file.where, content)
    notes = [cut_short(file.where)] if n_whole < len(content) else []
    del content[n_whole:]
    progress(f"Synchronising the streams of {name}", 0.0)
    try:
        with np.errstate(all="ignore"):
            streams, header = pyxdf.load_xdf(io.BytesIO(content))
    except Exception as error:  # pyxdf has no error of its own.
        raise ReadError(f"{file.where} is an XDF file that is damaged ({error!r}).") from error

    streams = [stream for stream in streams if np.isfinite(stream["time_stamps"]).any()]
    sampled = [stream for stream in streams if not _holds_markers(stream)]
    if not sampled:
        raise ReadError(f"{file.where} is an XDF file that holds no stream of samples.")
    zero_s = min(np.nanmin(stream["time_stamps"]) for stream in sampled)
    tracks: dict[str, list[Span]] = {}
    for stream in filter(_holds_markers, streams):
        labels = (" ".join(map(_as_label, sample)) for sample in stream["time_series"])
        spans = markers_as_spans(zip(stream["time_stamps"] - zero_s, labels, strict=True))
        tracks.setdefault(_text(stream["info"], "name") or "markers", []).extend(spans)
    if tracks:
        notes.append(Note("Each marker is an annotation until the next of its stream."))
    contents = Contents(
        [_sensor(file, stream, zero_s, len(sampled) > 1) for stream in sampled],
        zero=_start(_text((header or {}).get("info"), "datetime")),
        tracks=tracks,
        notes=notes,
        simulated=is_simulated(file.opening),
    )
    return align(name, file, contents, options, progress)


def _check_chunks(where: str, content: bytearray) -> int:
    """Check the XML before pyxdf parses it. Gives the number of bytes in whole chunks."""
    at = len(MARK)
    while at < len(content) and content[at] in (1, 4, 8):
        first = at + 1 + content[at]
        end = first + int.from_bytes(content[at + 1 : first], "little")
        if not first + 2 <= end <= len(content):
            break
        if struct.unpack_from("<H", content, first)[0] in (
            FILE_HEADER,
            STREAM_HEADER,
            STREAM_FOOTER,
        ):
            remedy = "It is probably damaged."
            limits.require_within(
                where, "bytes of XML", end - first, limits.MAX_DOCUMENT_BYTES, remedy
            )
            for count in re.findall(rb"<channel_count>\s*(\d{1,18})", content[first:end]):
                limits.require_within(where, "columns", int(count), limits.MAX_COLUMNS, remedy)
            limits.require_no_entities(where, content[first:end])
        at = end
    return at


def _children(element: Any, *path: str) -> list[Any]:
    """The elements at a path. pyxdf gives XML as dictionaries of lists."""
    found = [element]
    for tag in path:
        found = [child for each in found if isinstance(each, dict) for child in each.get(tag, ())]
    return found


def _text(element: Any, tag: str) -> str:
    return next((each.strip() for each in _children(element, tag) if isinstance(each, str)), "")


def _holds_markers(stream: dict[str, Any]) -> bool:
    info = stream["info"]
    is_events = not is_signal(_text(info, "type")) and not float(_text(info, "nominal_srate"))
    return _text(info, "channel_format") == "string" or is_events or len(stream["time_stamps"]) < 2


def _as_label(value: object) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def _sensor(file: File, stream: dict[str, Any], zero_s: float, among_others: bool) -> Sensor:
    info, order = stream["info"], in_time_order(stream["time_stamps"])
    time_s, values = stream["time_stamps"][order] - zero_s, stream["time_series"][order]
    title = _text(info, "name") or "stream"
    described = _children(info, "desc", "channels", "channel")
    signals = []
    for at, column in enumerate(values.T):
        channel = described[at] if len(described) == values.shape[1] else None
        label = _text(channel, "label")
        name = f"{title}_{label or at + 1}" if among_others or not label else label
        hints = (label, _text(channel, "type"), _text(info, "type"))
        kinds: list[ChannelKind] = [kind for kind in map(guess_kind, hints) if kind != "other"]
        signals.append(
            Signal(name, column, _text(channel, "unit"), next(iter(kinds), None), is_signal(label))
        )
    nominal_hz = float(_text(info, "nominal_srate"))
    return Sensor(
        time_s, nominal_hz if nominal_hz > 0 else find_rate_hz(file.where, time_s), signals
    )


def _start(stated: str) -> datetime | None:
    """The streams' own clock counts from when a computer was switched on."""
    try:
        return datetime.fromisoformat(stated).replace(tzinfo=None)
    except ValueError:
        return None
