"""The learner over samples: what `wearmap stream` and the window's online mode run."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wearmap.arrays import Floats, Ints, blocks
from wearmap.errors import SettingError, WearmapError
from wearmap.features.rows import seconds_after_midnight
from wearmap.features.streaming import RowStream
from wearmap.methods import method_for
from wearmap.model.archive import read_archive, write_archive
from wearmap.model.context_map import ContextMap, FittedModel, Placement, as_context_map
from wearmap.online.buffer import Buffer
from wearmap.online.learner import Learner, LearnerState, Update
from wearmap.online.resuming import Bookmark
from wearmap.online.rules import Rules
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings

_RATE_TOLERANCE = 1.25
_VALUES_PER_BLOCK = 250_000


@dataclass(frozen=True, eq=False)
class Verdicts:
    """A run of rows that one model classified. Each array has an entry per row.

    Attributes:
        time_s: The end of the row's window, in seconds since the stream's first sample.
        sample: The number, since the stream began, of the sample that completed the row.
        rows: The feature rows, and which of them begin a sequence.
        placement: Their contexts, units and distances; -1 and NaN before the first model.
        context_map: The model, or None before the first.
        generation: How many updates lie behind that model.
        update: The update that ended just before these rows, if one did.
    """

    time_s: Floats
    sample: Ints
    rows: Buffer
    placement: Placement
    context_map: ContextMap | None
    generation: int
    update: Update | None


@dataclass(frozen=True, eq=False)
class StreamState:
    """What a state file holds. `origin_s` is the time of the stream's first sample."""

    learner: LearnerState
    rows: RowStream
    origin_s: float = 0.0
    simulated: bool = False
    bookmark: Bookmark = field(default_factory=Bookmark)
    latest: int | None = None


class ContextStream:
    """Takes samples in chunks of any size, classifies each row at once, and goes on learning.

    Make one with `start`, `for_recording` or `resume`.

    Attributes:
        latest: The context of the latest row: -1 if there was no model, None before any row.
        simulated: Whether simulated data has gone into it.
        bookmark: How far its input has been taken, for whoever feeds it.
    """

    def __init__(self, state: StreamState, *, frozen: bool = False) -> None:
        if frozen and state.learner.knowledge.context_map is None:
            raise SettingError("frozen leaves a model as it is, so it needs one: give --model.")
        self._learner = Learner(state.learner, frozen=frozen)
        self._rows, self._origin_s = state.rows, state.origin_s
        self.simulated, self.bookmark = state.simulated, state.bookmark
        self.latest = state.latest

    @classmethod
    def start(
        cls,
        channels: Iterable[str],
        rate_hz: float,
        settings: ModelSettings | None = None,
        *,
        features: FeatureSettings | None = None,
        online: OnlineSettings | None = None,
        model: FittedModel | ContextMap | None = None,
    ) -> Self:
        """A stream of these channels. A `model` brings its own settings and features."""
        like = Recording.empty("The stream", channels, rate_hz)
        return cls.for_recording(like, settings, features=features, online=online, model=model)

    @classmethod
    def for_recording(
        cls,
        recording: Recording,
        settings: ModelSettings | None = None,
        *,
        features: FeatureSettings | None = None,
        online: OnlineSettings | None = None,
        model: FittedModel | ContextMap | None = None,
    ) -> Self:
        """A stream of samples like the recording's. Only its kind is looked at, not its data."""
        online = online or OnlineSettings()
        learnt = None if model is None else as_context_map(model)
        if learnt is None:
            settings = settings or ModelSettings()
            plan = method_for(settings).plan([_without_samples(recording)], features)
        else:
            settings, plan = learnt.settings, learnt.plan
            plan.columns_in(recording.channels, recording.name)
        state = StreamState(
            LearnerState.initial(Rules.of(plan, settings, online), learnt),
            RowStream(plan.at_rate(recording.rate_hz, recording.name), recording.rate_hz),
            simulated=recording.simulated or (learnt is not None and learnt.simulated),
        )
        return cls(state, frozen=online.frozen)

    @classmethod
    def resume(cls, path: str | os.PathLike[str], *, frozen: bool = False) -> Self:
        """Go on from where `save` left off, as if there had been no stop."""
        return cls(read_archive(Path(path), {"stream state": StreamState}), frozen=frozen)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole state, replacing `path` only once the new file is whole."""
        state = StreamState(
            self._learner.state,
            self._rows,
            self._origin_s,
            self.simulated,
            self.bookmark,
            self.latest,
        )
        write_archive(Path(path), "stream state", state)

    def require_like(self, recording: Recording) -> None:
        """Refuse input that has other channels, another rate, or no clock where one is needed."""
        self.rules.plan.columns_in(recording.channels, recording.name)
        if self.rules.plan.time_of_day:
            seconds_after_midnight(recording)
        if not 1 / _RATE_TOLERANCE < recording.rate_hz / self.rate_hz < _RATE_TOLERANCE:
            raise SettingError(
                f"{recording.name} has {recording.rate_hz:.3g} samples a second, and the stream "
                f"began with {self.rate_hz:.3g}. Give its state as --model, and a new --state."
            )

    def push(
        self,
        samples: ArrayLike,
        time_s: ArrayLike | None = None,
        *,
        channels: Sequence[str] | None = None,
        breaks: ArrayLike = (),
    ) -> list[Verdicts]:
        """Take (n_samples, n_channels), and return the rows that they complete.

        Args:
            samples: NaN marks a missing reading.
            time_s: On any clock; with the time of day as a feature, since a midnight. By
                default the samples follow the last at the stream's rate.
            channels: The names of the columns, if they are not just the stream's `channels`.
            breaks: The indices of samples that begin a stretch though no gap shows it.
        """
        values = self._columns(np.atleast_2d(np.asarray(samples, dtype=np.float32)), channels)
        times = self._times(len(values), time_s)
        if self.n_samples == 0 and len(times):
            self._origin_s = float(times[0])
        breaks = np.asarray(breaks, dtype=np.int64)
        verdicts = []
        for block in blocks(len(values), max(1, _VALUES_PER_BLOCK // values.shape[1])):
            within = breaks[(breaks >= block.start) & (breaks < block.stop)] - block.start
            fresh = self._rows.feed(times[block], values[block], within)
            rows, done = Buffer(fresh.values, fresh.begins), 0
            for run in self._learner.learn(rows):
                own = slice(done, done := done + len(run.placement.labels))
                since_s = fresh.time_s[own] - self._origin_s
                verdicts.append(Verdicts(since_s, fresh.sample[own], rows[own], **vars(run)))
                self.latest = int(run.placement.labels[-1])
        return verdicts

    def settle(self) -> Update | None:
        """Let an update in progress take over now, as at the end of a recording."""
        return self._learner.settle()

    def close(self) -> None:
        """Wait for the training thread. The stream stays as it is, and can go on."""
        self._learner.wait()

    def rename(self, names: Mapping[int, str]) -> None:
        """Name contexts by id. Names last through every update."""
        self._learner.rename(names)

    @property
    def context_map(self) -> ContextMap | None:
        """The model in use, or None before the first."""
        learnt = self._learner.knowledge.context_map
        if learnt is None or learnt.simulated == self.simulated:
            return learnt
        return replace(learnt, simulated=self.simulated)

    @property
    def generation(self) -> int:
        return self._learner.knowledge.generation

    @property
    def rules(self) -> Rules:
        """The features, the settings, and the sizes of the buffer and the memory in rows."""
        return self._learner.rules

    @property
    def channels(self) -> tuple[str, ...]:
        return self.rules.plan.channels

    @property
    def rate_hz(self) -> float:
        return self._rows.rate_hz

    @property
    def n_samples(self) -> int:
        """How many samples the stream has taken, before any resume too."""
        return self._rows.n_samples

    @property
    def filled(self) -> float:
        """How full the buffer is, from 0 to 1."""
        return self._learner.n_filled / self.rules.buffer_rows

    @property
    def sample_ages(self) -> Ints:
        """The age, in rows at the last update, of each row that the map was trained on."""
        return self._learner.knowledge.sample.age

    def _columns(self, samples: Floats, channels: Sequence[str] | None) -> Floats:
        names = self.channels if channels is None else channels
        if samples.size == 0:
            return np.empty((0, len(self.channels)), dtype=np.float32)
        if samples.shape[1:] != (len(names),):
            raise WearmapError(
                f"The samples must have a column for each of {', '.join(names)}, "
                f"but have the shape {samples.shape}."
            )
        return samples[:, self.rules.plan.columns_in(names, "The input")]

    def _times(self, n_samples: int, given: ArrayLike | None) -> Floats:
        if given is None:
            return self._origin_s + (self.n_samples + np.arange(n_samples)) / self.rate_hz
        times = np.atleast_1d(np.asarray(given, dtype=np.float64))
        if times.shape != (n_samples,) or not np.isfinite(times).all():
            raise WearmapError(f"time_s must hold a finite time for each of {n_samples} samples.")
        return times


def _without_samples(recording: Recording) -> Recording:
    """The choice of features must not depend on how long the future will be."""
    return replace(
        recording, samples=recording.samples[:0], time_s=recording.time_s[:0], annotations={}
    )
