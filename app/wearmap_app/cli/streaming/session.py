"""One run of `wearmap stream`, from the first chunk to the last checkpoint."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from threading import Event

from wearmap.errors import ReadError
from wearmap.export import wording
from wearmap.online import ContextStream
from wearmap.online.feeds import Chunk
from wearmap.online.resuming import Bookmark, untaken
from wearmap.recording import Recording
from wearmap_app.cli import terminal
from wearmap_app.cli.streaming.checkpoints import checkpointed
from wearmap_app.cli.streaming.json_lines import json_lines
from wearmap_app.cli.streaming.pacing import Pacer


@dataclass(frozen=True)
class Session:
    """The choices of a run. `stream_for` gives the stream, once the input's kind is known."""

    stream_for: Callable[[Recording], ContextStream]
    state: Path | None
    speed: float | None
    changes: bool
    stop: Event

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
            for part in self._parts(chain([first], chunks), stream):
                if part:
                    self._take(part, stream)
                if self.stop.is_set():
                    break
                save_if_due()

    def _parts(
        self, chunks: Iterable[Chunk | None], stream: ContextStream
    ) -> Iterator[Chunk | None]:
        pacer = Pacer(self.speed) if self.speed else None
        for each in untaken(chunks, stream.bookmark, terminal.note):
            if isinstance(each, Bookmark):
                stream.bookmark = each
            else:
                yield from pacer.parts(each) if pacer and each else [each]

    def _take(self, chunk: Chunk, stream: ContextStream) -> None:
        before = stream.latest
        runs = stream.push(
            chunk.samples, chunk.time_s, channels=chunk.like.channels, breaks=chunk.breaks
        )
        stream.bookmark = stream.bookmark.advanced(chunk)
        try:
            for run in runs:
                if (update := run.update) and (update.new or update.heirs or update.failure):
                    terminal.note(update.describe())
                sys.stdout.writelines(json_lines(run, before, changes=self.changes))
                before = int(run.placement.labels[-1])
            sys.stdout.flush()
        except BrokenPipeError:
            terminal.abandon_output()
            self.stop.set()
