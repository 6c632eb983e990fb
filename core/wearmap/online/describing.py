"""Describing a stream's contexts from its raw signal, with a bounded sample of measurements."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, spaced
from wearmap.features import FeaturePlan
from wearmap.features.streaming import FreshRows
from wearmap.model.context_map import ContextMap
from wearmap.online.records import Update
from wearmap.profiles import Signal, describe, measure, signals_of, window_samples
from wearmap.recording import Recording

MEASUREMENTS_PER_BUFFER = 48

_MOST_PER_CONTEXT = 200


@dataclass(eq=False)
class SignalSample:
    """Measurements of the signals at some of a stream's rows. Its fields are all of its state.

    Attributes:
        held: The latest samples, as many as a measurement spans.
        values: (n_measured, n_signals) in the signals' own units.
        rows, labels, clock_s: The feature row of each, its context, and its time of day or NaN.
        descriptions: By id, as of the last time that they were made.
    """

    signals: tuple[Signal, ...]
    channels: tuple[str, ...]
    rate_hz: float
    held: Floats
    values: Floats
    rows: Floats
    labels: Ints
    clock_s: Floats
    descriptions: dict[int, str] = field(default_factory=dict)

    @classmethod
    def empty(cls, template: Recording, plan: FeaturePlan) -> Self:
        """For the samples that an empty recording stands for, in the channels of the plan."""
        signals = signals_of(template, plan.channels)
        widths = len(plan.channels), len(signals), len(plan.features)
        held, values, rows = (np.empty((0, each), dtype=np.float32) for each in widths)
        labels = np.empty(0, dtype=np.int32)
        return cls(
            signals, plan.channels, template.rate_hz, held, values, rows, labels, np.empty(0)
        )

    def hold(self, samples: Floats) -> None:
        """Keep the next samples, and the last few before them."""
        self.held = np.concatenate([self.held[-self._length :], samples])

    def release(self) -> None:
        """Let go of the samples that no later measurement needs."""
        self.held = self.held[-self._length :].copy()

    def add(self, rows: FreshRows, labels: Ints, n_samples: int, *, is_clock: bool) -> None:
        """Measure at these rows of a stream that has taken `n_samples`."""
        if len(labels) == 0:
            return
        stop = len(self.held) - (n_samples - 1 - rows.sample)
        window = (stop - self._length).clip(min=0), stop
        values = measure(
            self.signals, self.held, *window, channels=self.channels, rate_hz=self.rate_hz
        )
        self.values = np.concatenate([self.values, values])
        self.rows = np.concatenate([self.rows, rows.values])
        self.labels = np.concatenate([self.labels, labels])
        self.clock_s = np.append(self.clock_s, rows.time_s + (0 if is_clock else np.nan))

    def update(self, learnt: ContextMap, update: Update) -> None:
        """Follow an update, and describe the contexts anew unless it only opened or merged one.

        A context that has just been opened has no measurement of its own yet.
        """
        self._relabel(learnt, update)
        if (update.new or update.heirs) and not update.retrained:
            return
        own = [np.flatnonzero(self.labels == each) for each in learnt.ids]
        own = [each[spaced(len(each), min(len(each), _MOST_PER_CONTEXT))] for each in own]
        kept = np.concatenate(own)
        self.values, self.rows = self.values[kept], self.rows[kept]
        self.labels, self.clock_s = self.labels[kept], self.clock_s[kept]
        sizes = np.array([len(each) for each in own])
        shares = np.array([each.share for each in learnt.contexts])
        weights = np.repeat(shares / sizes.clip(min=1), sizes)
        self.descriptions = describe(self.signals, self.values, self.labels, self.clock_s, weights)

    def described(self, learnt: ContextMap) -> ContextMap:
        """The same model with the latest descriptions."""
        texts = [self.descriptions.get(each.id, each.description) for each in learnt.contexts]
        if texts == [each.description for each in learnt.contexts]:
            return learnt
        pairs = zip(learnt.contexts, texts, strict=True)
        return replace(learnt, contexts=tuple(replace(c, description=text) for c, text in pairs))

    def _relabel(self, learnt: ContextMap, update: Update) -> None:
        """Retired contexts pass their rows on. Where a context was split, or appeared among rows
        that were labelled already, the model says which rows are its own."""
        labels = self.labels.copy()
        for gone, heir in update.heirs.items():
            labels[labels == gone] = heir
        if update.new and update.retrained and len(labels):
            placed = learnt.place(self.rows, np.ones(len(labels), dtype=np.int64)).labels
            labels = np.where(np.isin(placed, update.new), placed, labels)
        self.labels = labels

    @property
    def _length(self) -> int:
        return window_samples(self.signals, self.rate_hz)
