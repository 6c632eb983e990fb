"""Describing a stream's contexts from its raw signal, with a bounded sample of measurements."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Floats, Ints, spaced
from wearmap.features import FeaturePlan
from wearmap.features.streaming import FreshRows
from wearmap.model.context_map import ContextMap
from wearmap.online.records import Classified, Update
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
    """

    signals: tuple[Signal, ...]
    channels: tuple[str, ...]
    rate_hz: float
    held: Floats
    values: Floats
    rows: Floats
    labels: Ints
    clock_s: Floats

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

    def observe(
        self, run: Classified, rows: FreshRows, due: Ints, n_samples: int, is_clock: bool
    ) -> dict[int, str]:
        """Measure at the `due` ones of a run's rows, in a stream that has taken `n_samples`.

        Returns new descriptions if the run began with an update.
        """

        def add(which: Ints) -> None:
            stop = len(self.held) - (n_samples - 1 - rows.sample[which])
            window = (stop - self._length).clip(min=0), stop
            values = measure(
                self.signals, self.held, *window, channels=self.channels, rate_hz=self.rate_hz
            )
            self.values = np.concatenate([self.values, values])
            self.rows = np.concatenate([self.rows, rows.values[which]])
            self.labels = np.concatenate([self.labels, run.placement.labels[which]])
            self.clock_s = np.append(
                self.clock_s, rows.time_s[which] if is_clock else which * np.nan
            )

        descriptions = {}
        if run.update and not run.update.failure and run.context_map:
            add(np.array([0]))  # It may be the only row yet of a new context.
            due, descriptions = due[due > 0], self.descriptions(run.context_map, run.update)
        if len(due):
            add(due)
        return descriptions

    def descriptions(self, learnt: ContextMap, update: Update) -> dict[int, str]:
        """Bring the sample up to date with an update, and describe each context that it holds."""
        self._relabel(learnt, update)
        own = [np.flatnonzero(self.labels == each) for each in learnt.ids]
        own = [each[spaced(len(each), min(len(each), _MOST_PER_CONTEXT))] for each in own]
        kept = np.concatenate(own)
        self.values, self.rows = self.values[kept], self.rows[kept]
        self.labels, self.clock_s = self.labels[kept], self.clock_s[kept]
        sizes = np.array([len(each) for each in own])
        shares = np.array([each.share for each in learnt.contexts])
        weights = np.repeat(shares / sizes.clip(min=1), sizes)
        return describe(self.signals, self.values, self.labels, self.clock_s, weights)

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


def with_descriptions(learnt: ContextMap, descriptions: Mapping[int, str]) -> ContextMap:
    """The same model with these descriptions, by id."""
    contexts = [
        replace(each, description=descriptions.get(each.id, each.description))
        for each in learnt.contexts
    ]
    return replace(learnt, contexts=tuple(contexts))
