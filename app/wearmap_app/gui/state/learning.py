"""Online mode: a recording, or a file that is still growing, through the online learner.

The learner runs ahead of the cursor and every model is kept, so playback never waits for
training, and the user can seek back to see what was known at any time.
"""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import NoReturn

import numpy as np

from wearmap.errors import ReadError
from wearmap.online import ContextStream, Verdicts
from wearmap.online.feeds import Chunk, recording_chunks, template_recording
from wearmap.online.following import file_pieces
from wearmap.online.rules import LEAST_BUFFER_ROWS
from wearmap.profiles import described
from wearmap.recording import Recording
from wearmap.replay import gather
from wearmap_app.gui.state.analysis import Analysis, BufferSchedule, Generation, LoadedData
from wearmap_app.gui.state.growing import GrowingTable
from wearmap_app.gui.state.request import Request
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.state.workers import ENDLESS, Job

_MIN_PAUSE_S = 0.25
_PAUSE_PER_COST = 5
_BUFFERS_IN_SHORT_RECORDING = 3.5


class _OnlineRun:
    """A stream, with all its output so far and every model that it has had."""

    def __init__(self, request: Request, like: Recording) -> None:
        self._request = request
        self.stream = ContextStream.for_recording(
            like, request.settings, features=request.features, online=request.online
        )
        self.stream.require_like(like)
        self._verdicts: list[Verdicts] = []
        self._generations: list[Generation] = []
        self._next_refresh = 0.0

    @property
    def should_refresh(self) -> bool:
        return time.monotonic() >= self._next_refresh

    def learn(self, chunk: Chunk, recording: Recording, job: Job[Analysis]) -> None:
        """Take the next samples of `recording`, half a buffer at a time, to see each buffer."""
        rules = self.stream.rules
        size = max(int(rules.buffer_rows * rules.plan.hop_s * chunk.like.rate_hz / 2), 1)
        for first in range(0, len(chunk), size):
            job.raise_if_cancelled()
            runs = chunk[first : first + size].pushed_to(self.stream)
            self._verdicts += runs
            for run in runs:
                if run.update and not run.update.failure and (model := run.context_map):
                    model = replace(model, simulated=recording.simulated)
                    since_s = float(recording.time_s[run.sample[0]])
                    self._generations.append(
                        Generation(model, since_s, run.update, self.stream.sample_ages)
                    )

    def analysis(self, loaded: LoadedData, *, ended: bool = False) -> Analysis:
        """The result so far. This takes longer as the data grows, so refreshes become rarer."""
        started, (recording,), rules = time.monotonic(), loaded.recordings, self.stream.rules
        self._verdicts += self.stream.finish() if ended else []
        last = self.stream.settle() if ended else None
        samples = np.concatenate([np.empty(0, np.int64), *(run.sample for run in self._verdicts)])
        buffer_s = rules.buffer_rows * rules.plan.hop_s
        if recording.clips:
            buffer_s = rules.buffer_rows * recording.duration_s / (len(recording.breaks) + 1)
        buffer_schedule = BufferSchedule(rules.buffer_rows, buffer_s, recording.time_s[samples])
        analysis = Analysis(self._request, loaded, buffer_schedule=buffer_schedule)
        if self._generations or ended:
            found = gather(self.stream, [recording], self._verdicts, last)
            if ended:
                found = replace(found, context_map=described(found.context_map, found.labellings))
            (whole,), (labels,) = found.labellings, found.live_labels
            live = replace(whole, placement=replace(whole.placement, labels=labels))
            _ = live.stays  # Cached now, so that the window's thread need not compute it.
            analysis = replace(
                analysis,
                found=found,
                labellings=(live,),
                generations=tuple(self._generations)
                or (Generation(found.context_map, recording.duration_s, last),),
                notes=tuple(found.notes) if ended else (),
            )
        now = time.monotonic()
        self._next_refresh = now + max(_MIN_PAUSE_S, _PAUSE_PER_COST * (now - started))
        return analysis


def replay(request: Request, loaded: LoadedData, job: Job[Analysis]) -> Analysis:
    """Learn from one recording. Results are published once there is a first model."""
    (recording,) = loaded.recordings
    like = template_recording([recording], request.features)
    learner = _OnlineRun(request, like)
    if request.online.buffer_s is None and (
        buffer_s := _shorter_buffer_s(learner.stream, recording)
    ):
        learner = _OnlineRun(
            replace(request, online=replace(request.online, buffer_s=buffer_s)), like
        )
    with closing(learner.stream) as stream:
        for chunk in recording_chunks([recording], like):
            job.progress("Learning online", stream.n_samples / recording.n_samples)
            learner.learn(chunk, recording, job)
            if (
                stream.context_map
                and stream.n_samples < recording.n_samples
                and learner.should_refresh
            ):
                reached_s = float(recording.time_s[stream.n_samples - 1])
                job.publish(replace(learner.analysis(loaded), known_until_s=reached_s))
        return learner.analysis(loaded, ended=True)


def _shorter_buffer_s(stream: ContextStream, recording: Recording) -> float | None:
    """A buffer that gives a short recording a few updates, where the usual one would not."""
    hop_s = stream.rules.plan.hop_s
    rows = int(recording.n_samples / recording.rate_hz / hop_s / _BUFFERS_IN_SHORT_RECORDING)
    if recording.clips or rows >= stream.rules.buffer_rows:
        return None
    return round(max(rows, LEAST_BUFFER_ROWS) * hop_s, 6)


def follow(
    request: Request, job: Job[Analysis], names: Callable[[], Mapping[int, str]]
) -> NoReturn:
    """Learn from a text table as it grows, until the job is cancelled or the file is replaced.

    The learner is told the user's `names`, since it never retires a context that has one.
    """
    path = request.source.path
    table, learner, latest = GrowingTable(request.source), None, None
    try:
        for piece in file_pieces(path, follow=True):
            job.progress(f"{'Following' if latest else 'Waiting for data in'} {path.name}", ENDLESS)
            table.feed(piece)
            if not table.has_new_samples or (learner and not learner.should_refresh):
                continue
            chunk, recording = table.take()
            learner = learner or _OnlineRun(request, chunk.like)
            if model := learner.stream.context_map:
                learner.stream.rename({at: name for at, name in names().items() if at in model.ids})
            learner.learn(chunk, recording, job)
            loaded = LoadedData(request.source, (recording.name,), (Traces.of(recording),))
            job.publish(latest := learner.analysis(loaded))
    finally:
        if learner:
            learner.stream.close()
    raise ReadError(
        f"{path} has been replaced or cut short, so it is no longer followed. "
        "To start on the new file, choose Read again in the File menu."
    )
