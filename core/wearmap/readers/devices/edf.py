"""The European Data Format: EDF, EDF+ with its annotations and interruptions, and BDF."""

from __future__ import annotations

import re
import warnings
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wearmap.arrays import Floats
from wearmap.channels import guess_kind
from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers.alignment import align, require_size
from wearmap.readers.files import File
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import (
    Contents,
    Parts,
    Sensor,
    Signal,
    Span,
    cut_short,
    is_signal,
    is_simulated,
)
from wearmap.readers.spans import markers_as_spans
from wearmap.recording import EPOCH, Note, Recording

if TYPE_CHECKING:
    from edfio import Bdf, Edf

_BDF = b"\xffBIOSEMI"
_DAMAGE = (ValueError, ArithmeticError, LookupError, UnboundLocalError)
"""What edfio raises for a header or an annotation that it cannot parse."""


def claims(file: File) -> bool:
    has_clock = re.fullmatch(rb"([ \d]\d\D[ \d]\d\D..){2}", file.opening[168:184])
    return file.opening.startswith((b"0       ", _BDF)) and has_clock is not None


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    import edfio

    progress(f"Reading {name}", 0.0)
    load = edfio.read_bdf if file.opening.startswith(_BDF) else edfio.read_edf
    # edfio warns of what the notes say, and of calibrations that it cannot use.
    with file.on_disk() as location, warnings.catch_warnings(action="ignore"):
        try:
            contents = _contents(file, location, load(location, header_encoding="latin-1"))
        except ReadError:
            raise
        except _DAMAGE as error:
            raise ReadError(
                f"{file.where} is an EDF file that is damaged or cut short ({error}). "
                "Export it again."
            ) from error
        return align(name, file, contents, options, progress)


def _contents(file: File, location: Path, edf: Edf | Bdf) -> Contents:
    if not edf.signals:
        raise ReadError(
            f"{file.where} is an EDF file with annotations but no signals. "
            "Give the file of the recording itself."
        )
    n_records, record_s = edf.num_data_records, edf.data_record_duration
    if not n_records or not 0 < record_s < np.inf:
        raise ReadError(f"{file.where} is an EDF file that holds no whole samples.")
    stated = int(file.opening[236:244])
    notes = [cut_short(file.where)] if n_records < stated else []
    is_interrupted = edf.reserved[3:5] == "+D"
    onsets_s = _onsets_s(location, edf) if is_interrupted else np.arange(n_records) * record_s

    # Signals of one rate share their times, and the channels keep the file's order.
    times: dict[int, Floats] = {}
    sensors = []
    for each in edf.signals:
        rate_hz, per_record = each.sampling_frequency, each.samples_per_data_record
        if per_record > 0:
            require_size(file.where, n_records * per_record, 1, rate_hz, onsets_s[-1])
            if per_record not in times:
                times[per_record] = np.add.outer(onsets_s, np.arange(per_record) / rate_hz).ravel()
            sensors.append(Sensor(times[per_record], rate_hz, [_signal(each, notes)]))
    return Contents(
        sensors,
        zero=_start(edf),
        tracks=_tracks(edf, notes),
        notes=notes,
        simulated=is_simulated(file.opening[:256].replace(b"_", b" ")),
    )


def _signal(signal: Any, notes: list[Note]) -> Signal:
    name, unit = signal.label.strip() or "signal", signal.physical_dimension.strip()
    if signal.digital_min == signal.digital_max or signal.physical_min == signal.physical_max:
        notes.append(Note(f"{name!r} has no calibration, so its values are as stored."))
        unit = ""
    kind = guess_kind(name)
    if kind in ("other", "heart") and unit in ("uV", "µV", "mV"):
        kind = "waveform"
    elif kind == "other" and unit in ("g", "mg", "m/s2", "m/s^2"):
        kind = "acceleration"
    is_zero_missing = unit.lower() == "bpm" or bool(
        re.fullmatch(r"(?i)hr|heart ?rate|s[ap]o2", name)
    )
    return Signal(name, partial(_values, signal, is_zero_missing), unit, kind, is_signal(name))


def _values(signal: Any, is_zero_missing: bool) -> Parts:
    values: Floats = signal.data.astype(np.float32)
    if is_zero_missing:
        # Zero comes back only to within one step of the stored numbers.
        n_steps = max(abs(signal.digital_max - signal.digital_min), 1)
        values[values < abs(signal.physical_max - signal.physical_min) / n_steps] = np.nan
    return [values]


def _start(edf: Edf | Bdf) -> datetime | None:
    """An anonymised file keeps only the time of day."""
    try:
        time = edf.starttime
    except _DAMAGE:
        return None
    try:
        return datetime.combine(edf.startdate, time)
    except _DAMAGE:
        return datetime.combine(EPOCH, time)


def _tracks(edf: Edf | Bdf, notes: list[Note]) -> dict[str, list[Span]]:
    try:
        found = edf.annotations
    except _DAMAGE:
        notes.append(Note("Left out the annotations, which are damaged.", alters_data=True))
        return {}
    return {
        "annotations": [Span(at, at + length, text) for at, length, text in found if length],
        "markers": markers_as_spans((at, text) for at, length, text in found if not length),
    }


def _onsets_s(location: Path, edf: Edf | Bdf) -> Floats:
    """When each record of an interrupted file begins. edfio does not give these."""
    content = np.memmap(location, np.uint8, "r")
    n_signals = edf.bytes_in_header_record // 256 - 1
    labels = content[256:][: 16 * n_signals].view("S16")
    sizes = content[256 + 216 * n_signals :][: 8 * n_signals].view("S8").astype(int)
    edges = np.r_[0, np.cumsum(sizes)] * (3 if content[0] == _BDF[0] else 2)
    at = [label[4:].strip() for label in labels].index(b"Annotations")
    records = content[edf.bytes_in_header_record :][: edf.num_data_records * edges[-1]]
    texts = records.reshape(-1, edges[-1])[:, edges[at] : edges[at + 1]]
    onsets_s = np.array([float(re.split(rb"[\x14\x15]", each.tobytes())[0]) for each in texts])
    if not (np.diff(onsets_s) >= edf.data_record_duration * (1 - 1e-6)).all():
        raise ValueError("its records overlap in time")
    since_first_s: Floats = onsets_s - onsets_s[0]
    return since_first_s
