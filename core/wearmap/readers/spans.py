"""Annotations as spans of time, and as a label for each sample."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from wearmap import limits
from wearmap.arrays import Floats, run_starts
from wearmap.readers.signals import Span
from wearmap.recording import Annotations, Note


def markers_as_spans(markers: Iterable[tuple[float, str]]) -> list[Span]:
    """A marker has no length, so each is taken to hold until the next."""
    ordered = sorted(markers, key=lambda marker: marker[0])
    ends = [time_s for time_s, _ in ordered[1:]] + [np.inf]
    return [Span(start, end, label) for (start, label), end in zip(ordered, ends, strict=False)]


def spans_of(track: Annotations, time_s: Floats, rate_hz: float) -> list[Span]:
    """The runs of a track whose samples are at `time_s`."""
    firsts = run_starts(track.codes)
    ends_s = np.r_[time_s[firsts[1:]], time_s[-1] + 1 / rate_hz]
    return [
        Span(time_s[first], end_s, track.names[track.codes[first]])
        for first, end_s in zip(firsts, ends_s, strict=True)
        if track.codes[first] >= 0
    ]


def tracks_at(
    time_s: Floats, rate_hz: float, spans_by_title: Mapping[str, Sequence[Span]], notes: list[Note]
) -> dict[str, Annotations]:
    """The tracks that label any of these times. One with too many labels gets a note instead."""
    tracks = {}
    for title, spans in spans_by_title.items():
        if len({span.label for span in spans}) > limits.MAX_ANNOTATIONS:
            text = f"Left out the track {title!r}: it has over {limits.MAX_ANNOTATIONS:,} labels."
            notes.append(Note(text, alters_data=True))
            continue
        # A marker for the end of the recording comes just after the last sample.
        last_s, end_s = time_s[-1], time_s[-1] + 1 / rate_hz + 1e-6
        spans = [
            span._replace(start_s=last_s) if span.end_s == np.inf else span
            for span in spans
            if last_s < span.start_s <= end_s
        ] + [span for span in spans if span.start_s <= last_s]
        if spans and (track := track_at(time_s, spans)).codes.max() >= 0:
            tracks[title] = track
    return tracks


def track_at(time_s: Floats, spans: Sequence[Span]) -> Annotations:
    """The label of each sample. Where spans overlap, the one that began last holds."""
    spans = sorted((span for span in spans if span.label), key=lambda span: span.start_s)
    names = {label: at for at, label in enumerate(dict.fromkeys(span.label for span in spans))}
    codes = np.full(len(time_s), -1, dtype=np.int32)
    edges = np.searchsorted(time_s, np.array([span[:2] for span in spans]) - 1e-6)
    for span, (first, stop) in zip(spans, edges, strict=True):
        codes[first:stop] = names[span.label]
    return Annotations(codes, tuple(names))
