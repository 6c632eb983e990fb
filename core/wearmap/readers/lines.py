"""Reads a text table while it is still being written: from a pipe, or from a growing file.

    reader = LineReader("standard input")
    for data in pieces:
        samples = reader.feed(data)
    samples = reader.finish()

However the bytes are cut into pieces, the samples are the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Floats
from wearmap.readers.assembly import matrix
from wearmap.readers.options import ReadOptions
from wearmap.readers.tables.cells import as_labels
from wearmap.readers.tables.grid import HEAD_ROWS, Fault, Kind
from wearmap.readers.tables.live import Layout, Undecided, fits_under, settle
from wearmap.readers.tables.live_clock import LiveClock
from wearmap.readers.tables.live_stacking import Unstacker
from wearmap.readers.text import LineCutter, marked_encoding, require_short_line

__all__ = ["Fault", "Layout", "LineReader", "Samples"]

_DEFAULTS = ReadOptions()
_MARK_BYTES = 4


@dataclass(frozen=True, eq=False)
class Samples:
    """The lines that one piece of input completed, in the order they came.

    Attributes:
        time_s: (n_samples,) seconds on the input's own clock. They may jump, or run backwards.
        values: (n_samples, n_channels) float32, NaN where a reading is missing.
        labels: The annotation of each sample, or None.
        skipped: The malformed lines, each with its `line` number from 1 and its `cause`.
        notes: What else the user should be told of these lines.
    """

    time_s: Floats
    values: Floats
    labels: tuple[str | None, ...] = ()
    skipped: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.time_s)


class LineReader:
    """Turns pieces of a text table into samples.

    Nothing comes out until the first lines have shown the layout: a header and three rows, or
    two if the rate is known, and two seconds' worth where a fast rate must be measured.

    Args:
        where: What messages call the input.
        options: The user's choices.
        channels: Those of a saved model. They come out in this order, and no others.
        rate_hz: That of a saved model. It holds unless the times or `options` say otherwise.
        header: The `header` of an earlier part of the same log. It applies if this has none.

    Attributes:
        layout: None until it is known.
        header: The lines above the data, once the layout is known.
        n_skipped: The number of malformed lines so far.
    """

    def __init__(
        self,
        where: str,
        options: ReadOptions = _DEFAULTS,
        *,
        channels: Sequence[str] | None = None,
        rate_hz: float | None = None,
        header: Sequence[str] = (),
    ) -> None:
        self.layout: Layout | None = None
        self.header = tuple(header)
        self.n_skipped = 0
        self._where, self._options = where, options
        self._expected = (tuple(channels or ()), rate_hz)
        self._opening = b""
        self._cutter: LineCutter | None = None
        self._held: list[str] = []
        self._next_try = 2
        self._next_line = 1

    def feed(self, data: bytes) -> Samples:
        """Take more input. An unfinished last line is held back."""
        return self._take(data, ended=False)

    def finish(self) -> Samples:
        """The input has ended: give what was held back. Empty input leaves `layout` None."""
        return self._take(b"", ended=True)

    def drop_unfinished(self) -> bool:
        """Forget the start of a line whose end has not come. Returns whether there was one."""
        return bool(self._cutter and self._cutter.finish().strip())

    def _take(self, data: bytes, *, ended: bool) -> Samples:
        text = self._whole_lines(data, ended)
        if self.layout is None:
            self._held += text.decode().split("\n")[:-1]
            text = self._look_for_layout(ended)
        if self.layout is None or not text:
            width = len(self.layout.channels) if self.layout else 0
            return Samples(np.empty(0), np.empty((0, width), dtype=np.float32))
        samples = self._samples(text, self.layout)
        self.n_skipped += len(samples.skipped)
        return samples

    def _whole_lines(self, data: bytes, ended: bool) -> bytes:
        if self._cutter is None:
            data = self._opening = self._opening + data
            if len(data) < _MARK_BYTES and not ended:
                return b""
            marked = marked_encoding(data[:_MARK_BYTES])
            self._cutter = LineCutter(self._options.encoding or marked or "utf-8")
        text = self._cutter.feed(data)
        require_short_line(self._where, len(self._cutter.unfinished))
        return text + self._cutter.finish() if ended else text

    def _look_for_layout(self, ended: bool) -> bytes:
        """Try at fixed numbers of lines, so that the pieces do not matter. Gives the data lines."""
        while self.layout is None and self._next_try <= len(self._held):
            self._try(self._held[: self._next_try], last=self._next_try > HEAD_ROWS)
            self._next_try += 1 if self._next_try < 16 else self._next_try // 3
        if self.layout is None and ended and any(map(str.strip, self._held)):
            self._try(self._held, last=True)
        if self.layout is None:
            return b""
        lines, self._held = self._held[self._next_line - 1 :], []
        return "".join(f"{line}\n" for line in lines).encode()

    def _try(self, lines: list[str], *, last: bool) -> None:
        lent = self.header if self.header and fits_under(self.header, lines, self._options) else ()
        lines = [*lent, *lines]
        try:
            self._table = settle(self._where, lines, self._options, *self._expected, last=last)
        except Undecided:
            return
        self.layout = self._table.layout
        self.header = tuple(lines[: self._table.grid.header.n_rows])
        self._next_line += max(0, len(self.header) - len(lent))
        self._clock = LiveClock(self._table, self._options.date_order)
        self._unstacker = self._table.sensors and Unstacker(self._table.sensors)

    def _samples(self, text: bytes, layout: Layout) -> Samples:
        table, grid = self._table, self._table.grid
        # Read as float64 by either parser, so that the one a piece happens to need does not show.
        kinds: dict[str, Kind] = dict.fromkeys(table.columns, "exact")
        others: dict[str, Kind] = table.clock.kinds if table.clock else {}
        others |= {layout.label_column: "text"} if layout.label_column else {}
        others |= {table.sensors.key: "text"} if table.sensors else {}
        raw, n_lines = grid.parse(text, self._next_line, kinds | others)
        self._next_line += n_lines
        block = grid.typed(raw, kinds | others)
        # A column that began empty may turn out to hold remarks, which spoil no line.
        faults = [each for each in block.faults if each.column not in table.began_empty]
        usable = ~block.blank & ~np.isin(block.lines, [fault.line for fault in faults])
        time_s, untimed = self._clock.times(block, usable)
        kept = np.isfinite(time_s)
        values = np.ascontiguousarray(matrix(block.cells, table.columns)[kept])
        values[np.isinf(values)] = np.nan
        labels = [None] * len(values)
        if layout.label_column:
            labels = as_labels(block.cells[layout.label_column]).filter(kept).to_list()
        skipped = {fault.line: fault for fault in reversed(faults + untimed)}
        time_s, notes = time_s[kept], tuple[str, ...]()
        if self._unstacker and table.sensors:
            keys = as_labels(block.cells[table.sensors.key]).filter(kept)
            is_sample, values = self._unstacker.samples(keys, time_s, values)
            time_s, labels = time_s[is_sample], labels[: len(values)]
            notes = self._unstacker.notes(keys)
        faults = [skipped[at] for at in sorted(skipped)]
        return Samples(self._clock.spread(time_s), values, tuple(labels), tuple(faults), notes)
