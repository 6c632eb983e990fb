"""One run of `wearmap stream`, from the first chunk to the last checkpoint."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from threading import Event

from wearmap.arrays import blocks
from wearmap.errors import ReadError
from wearmap.export import wording
from wearmap.online import ContextStream, Verdicts
from wearmap.online.feeds import Chunk
from wearmap.online.resuming import Bookmark, untaken
from wearmap.recording import Recording
from wearmap_app.cli import terminal
from wearmap_app.cli.streaming.checkpoints import checkpointed
from wearmap_app.cli.streaming.json_lines import json_lines
from wearmap_app.cli.streaming.output import Output
from wearmap_app.cli.streaming.pacing import Pacer

_MOST_ROWS_PER_PART = 1000
"""A long chunk is taken in parts, so that its lines, and a stop, need not wait for all of it."""


@dataclass(frozen=True)
class Session:
    """The choices of a run. `stream_for` gives the stream, once the input's kind is known."""

    stream_for: Callable[[Recording], ContextStream]
    state: Path | None
    speed: float | None
    changes: bool
    stop: Event
    _output: Output = field(default_factory=Output)
    _told: set[str] = field(default_factory=set)

    def run(self, chunks: Iterator[Chunk | None]) -> None:
        """Stream until the input ends, the output closes, or `stop` is set."""
        first = next((each for each in chunks if each or self.stop.is_set()), None)
        if first is None:
            if self.stop.is_set():
                return
            raise ReadError("The input holds no samples.")
        stream = self.stream_for(first.like)
        stream.require_like(first.like)
        stream.simulated |= first.like.simulated
        if stream.simulated:
            terminal.note(f"{wording.SIMULATED} is behind these contexts.")

        with closing(stream), checkpointed(stream, self.state) as save_if_due:
            self._print_undelivered(stream)
            for part in self._parts(chain([first], chunks), stream):
                if part:
                    self._print(stream, stream.latest, part.pushed_to(stream))
                    stream.bookmark = stream.bookmark.advanced(part)
                if self.stop.is_set() or self._output.closed:
                    break
                save_if_due()
            else:
                self._print(stream, stream.latest, stream.finish())
                if stream.latest is None:
                    terminal.note(f"The input gave no row ({stream.rules.plan.describe()}).")
            if self.state:
                self._output.check_at_end()
                stream.bookmark = replace(stream.bookmark, undelivered=self._output.undelivered)

    def _parts(
        self, chunks: Iterable[Chunk | None], stream: ContextStream
    ) -> Iterator[Chunk | None]:
        pacer = Pacer(self.speed) if self.speed else None
        size = max(1, round(_MOST_ROWS_PER_PART * stream.rules.plan.hop_s * stream.rate_hz))
        for each in untaken(chunks, stream.bookmark, terminal.note):
            if isinstance(each, Bookmark):
                stream.bookmark = each
            elif not each:
                yield None
            elif pacer:
                yield from pacer.parts(each)
            else:
                yield from (each[block] for block in blocks(len(each), size))

    def _print_undelivered(self, stream: ContextStream) -> None:
        if lines := stream.bookmark.undelivered:
            n_lines = lines.count("\n")
            terminal.note(f"The last run's pipe closed, so its last {n_lines:,} lines come again.")
            self._output.write(lines)
            stream.bookmark = replace(stream.bookmark, undelivered=self._output.undelivered)

    def _print(self, stream: ContextStream, before: int | None, runs: list[Verdicts]) -> None:
        for run in runs:
            if (update := run.update) and (update.new or update.heirs or update.failure):
                terminal.note(update.describe())
            self._output.write("".join(json_lines(run, before, changes=self.changes)))
            before = int(run.placement.labels[-1])
        for note in stream.notes:
            if note not in self._told:
                self._told.add(note)
                terminal.note(note)
