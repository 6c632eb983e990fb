"""The learner over samples: what `wearmap stream` and the window's online mode run."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from wearmap.arrays import Floats, Ints, blocks
from wearmap.errors import SettingError, WearmapError
from wearmap.features.rows import seconds_after_midnight
from wearmap.features.streaming import FreshRows, RowStream
from wearmap.methods import method_for
from wearmap.model.archive import read_archive, write_archive
from wearmap.model.context_map import ContextMap, FittedModel, as_context_map
from wearmap.online.buffer import Buffer
from wearmap.online.describing import MEASUREMENTS_PER_BUFFER, SignalSample
from wearmap.online.feeds import template_recording
from wearmap.online.learner import LearnerState
from wearmap.online.records import Update
from wearmap.online.rules import Rules
from wearmap.online.state import StreamState
from wearmap.online.tracking import learner_for
from wearmap.online.verdicts import Verdicts
from wearmap.prediction import Forecast
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings, OnlineSettings

_RATE_TOLERANCE = 1.25
_VALUES_PER_BLOCK = 250_000
_WINDOWS_WITHOUT_A_ROW = 30


class ContextStream:
    """Takes samples in chunks of any size, classifies each row at once, and goes on learning.

    Make one with `start`, `for_recording` or `resume`.

    Attributes:
        latest: The context of the latest row: -1 if there was no model, None before any row.
        simulated: Whether simulated data has gone into it.
        bookmark: How far its input has been taken, for whoever feeds it.

    Example:
        >>> from wearmap import ContextStream, ModelSettings
        >>> from wearmap.simulation import simulate_day
        >>> day = simulate_day()
        >>> stream = ContextStream.for_recording(day, ModelSettings("temporal"))
        >>> runs = stream.push(day.samples[:30])
        >>> runs[0].placement.labels[0].item(), runs[1].update.new, stream.latest
        (-1, (0,), 0)
    """

    def __init__(self, state: StreamState, *, frozen: bool = False) -> None:
        if frozen and state.learner.knowledge.context_map is None:
            raise SettingError("frozen leaves a model as it is, so it needs one: give --model.")
        self._learner = learner_for(state.learner, frozen=frozen)
        self._rows, self._origin_s = state.rows, state.origin_s
        self._clock, self._habits = state.clock, state.habits
        template = Recording.empty("The stream", self.channels, self.rate_hz)
        self._signals = state.signals or SignalSample.empty(template, self.rules.plan)
        self._last_row_at, self._lacks_rows = self.n_samples, False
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
        """Begin a stream of these channels.

        Args:
            channels: The name of each column of the samples.
            rate_hz: Samples per second.
            settings, features, online, model: As for `for_recording`.

        Returns:
            The stream.
        """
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
        """Begin a stream of samples like a recording's.

        Args:
            recording: Gives the channels, their kinds and the rate. Its samples are not used.
            settings: The method and its settings.
            features: How samples become rows.
            online: How it goes on learning.
            model: A model to start from. It brings its own settings, features, ids and names.

        Returns:
            The stream.
        """
        online = online or OnlineSettings()
        learnt = None if model is None else as_context_map(model)
        if learnt is None:
            settings = settings or ModelSettings()
            plan = method_for(settings).plan([template_recording([recording], features)], features)
        else:
            settings, plan = learnt.settings, learnt.plan
            plan.columns_in(recording.channels, recording.name)
        state = StreamState(
            LearnerState.initial(Rules.of(plan, settings, online), learnt),
            RowStream(plan.at_rate(recording.rate_hz, recording.name), recording.rate_hz),
            simulated=recording.simulated or (learnt is not None and learnt.simulated),
            signals=SignalSample.empty(recording, plan),
        )
        return cls(state, frozen=online.frozen)

    @classmethod
    def resume(cls, path: str | os.PathLike[str], *, frozen: bool = False) -> Self:
        """Go on from where `save` left off, as if there had been no stop.

        Args:
            path: The state file.
            frozen: Whether to classify only, and leave the model as it is.

        Returns:
            The stream.
        """
        return cls(read_archive(Path(path), {"stream state": StreamState}), frozen=frozen)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole state.

        Args:
            path: The file. It is replaced only once the new one is whole.
        """
        position = self._rows, self._origin_s, self.simulated, self.bookmark, self.latest
        state = StreamState(
            self._learner.state, *position, self._clock, self._habits, self._signals
        )
        write_archive(Path(path), "stream state", state)

    def require_like(self, recording: Recording) -> None:
        """Refuse input that has other channels, another rate, or no clock where one is needed.

        Args:
            recording: Stands for the input. Its samples are not used.
        """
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
        is_clock: bool = False,
    ) -> list[Verdicts]:
        """Take the next samples.

        Args:
            samples: (n_samples, n_channels). NaN marks a missing reading.
            time_s: On any clock; with the time of day as a feature, since a midnight. By
                default the samples follow the last at the stream's rate.
            channels: The names of the columns, if they are not just the stream's `channels`.
            breaks: The indices of samples that begin a stretch though no gap shows it.
            is_clock: Whether `time_s` counts from one of the wearer's midnights, so that
                descriptions can give the time of day.

        Returns:
            The rows that the samples complete, in runs. A new run begins at each update.
        """
        values = self._columns(np.atleast_2d(np.asarray(samples, dtype=np.float32)), channels)
        times = self._times(len(values), time_s)
        if self.n_samples == 0 and len(times):
            self._origin_s = float(times[0])
        breaks = np.asarray(breaks, dtype=np.int64)
        has_windows = not (self._rows.plan.kind == "raw" or self._rows.plan.clips)
        verdicts = []
        for block in blocks(len(values), max(1, _VALUES_PER_BLOCK // values.shape[1])):
            within = breaks[(breaks >= block.start) & (breaks < block.stop)] - block.start
            mended = self._clock.mended(times[block], self.rate_hz, reorder=has_windows)
            self._signals.hold(values[block])
            fresh = self._rows.feed(mended, values[block], within)
            verdicts += self._learn(fresh, is_clock=is_clock)
            self._signals.release()
        return verdicts

    def finish(self) -> list[Verdicts]:
        """Say that the input has ended. Returns the row of the last clip, if it was of clips."""
        return self._learn(self._rows.end(), is_clock=False)

    def settle(self) -> Update | None:
        """Bring the model up to date now, as at the end of a recording. Returns that update."""
        update = self._learner.catch_up()
        self._learner.context_map = self._after(update, self._learner.context_map)
        return update

    def close(self) -> None:
        """Wait for the training thread. The stream stays as it is, and can go on."""
        self._learner.wait()

    def rename(self, names: Mapping[int, str]) -> None:
        """Name contexts. Names last through every update, and a named context is never retired.

        Args:
            names: By id. An empty name restores the description.
        """
        self._learner.rename(names)

    def set_level(self, n_contexts: int | None) -> None:
        """Hold another number of contexts from the next row on, by merging or splitting.

        Args:
            n_contexts: As in `ModelSettings`. None leaves the number to the method.
        """
        settings = replace(self.rules.settings, n_contexts=n_contexts)
        method_for(settings)  # Refuses a method that has no tree.
        self._learner.rules = replace(self.rules, settings=settings)

    def forecast(self) -> Forecast:
        """What is likely to follow the latest row, by the stays up to the last update."""
        return self._habits.forecast()

    @property
    def context_map(self) -> ContextMap | None:
        """The model in use, or None before the first."""
        learnt = self._learner.context_map
        if learnt is None or learnt.simulated == self.simulated:
            return learnt
        return replace(learnt, simulated=self.simulated)

    @property
    def notes(self) -> list[str]:
        """What the user should know about the model and about the input so far."""
        notes, learnt = self._clock.notes, self._learner.context_map
        if learnt and learnt.labeller.edited:
            notes.append("The model was taught or edited, so it stays as it is and learns no more.")
        if learnt and learnt.cohort:
            notes.append(
                "The model is a cohort's. A stream is not adapted to its wearer, so the sensor "
                "must be worn as most of the cohort wore it."
            )
        rules = self.rules
        if rules.method.tracker and rules.recalibrate_below != OnlineSettings.recalibrate_below:
            notes.append(f"recalibrate-below has no effect under the {rules.method.name} method.")
        if self._lacks_rows:
            notes.append(
                f"Samples came but gave no row, which needs {self.rules.plan.window_s:.4g} s of "
                "readings with no gap and no step back in time."
            )
        return notes

    @property
    def generation(self) -> int:
        """The number of updates so far."""
        return self._learner.generation

    @property
    def rules(self) -> Rules:
        """The features, the settings, and the sizes of the buffer and the memory in rows."""
        return self._learner.rules

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that it uses, in the order that `push` expects."""
        return self.rules.plan.channels

    @property
    def rate_hz(self) -> float:
        """The nominal rate of its samples."""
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
        """For each row that the learner keeps, how many rows have come after it."""
        return self._learner.ages

    def _learn(self, fresh: FreshRows, *, is_clock: bool) -> list[Verdicts]:
        self._watch_for_rows(fresh.sample)
        rows, n_before = Buffer(fresh.values, fresh.begins), self._learner.n_rows
        stride = max(1, self.rules.buffer_rows // MEASUREMENTS_PER_BUFFER)
        verdicts, done = [], 0
        for run in self._learner.learn(rows):
            labels, forecasts = run.placement.labels, None
            own = slice(done, done := done + len(labels))
            learnt = self._after(run.update, run.context_map)
            if not self._learner.frozen:
                due = np.arange(-(n_before + own.start) % stride, len(labels), stride)
                measured = FreshRows(*(each[own][due] for each in vars(fresh).values()))
                self._signals.add(measured, labels[due], self.n_samples, is_clock=is_clock)
                if not self.rules.plan.clips:
                    forecasts = self._habits.observe(fresh.time_s[own], labels, fresh.begins[own])
            since_s, said = (
                fresh.time_s[own] - self._origin_s,
                vars(replace(run, context_map=learnt)),
            )
            verdicts.append(
                Verdicts(since_s, fresh.sample[own], rows[own], **said, forecasts=forecasts)
            )
            self.latest = int(labels[-1])
        self._learner.context_map = self._after(None, self._learner.context_map)
        return verdicts

    def _after(self, update: Update | None, learnt: ContextMap | None) -> ContextMap | None:
        """Let the descriptions and the forecast follow an update. Returns the model, described."""
        if learnt and update and not update.failure:
            self._signals.update(learnt, update)
            self._habits.update(update.heirs)
        return learnt and self._signals.described(learnt)

    def _watch_for_rows(self, completing: Ints) -> None:
        plan = self.rules.plan
        if len(completing):
            self._last_row_at = int(completing[-1])
        waited_s = (self.n_samples - self._last_row_at) / self.rate_hz
        longest_s = _WINDOWS_WITHOUT_A_ROW * max(plan.window_s, plan.hop_s)
        self._lacks_rows |= not plan.clips and waited_s > longest_s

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
