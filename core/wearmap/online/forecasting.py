"""Predicting in a stream: from the stays so far, by the time of day and the time already spent."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from wearmap.arrays import Bools, Floats, Ints, run_starts
from wearmap.labelling import Stays
from wearmap.prediction import Forecast, Predictor


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The forecast at each of some rows. Index it by row for a `Forecast`.

    Attributes:
        ids: (n_contexts,) the contexts that the columns stand for.
        following: (n_rows, n_contexts) the probability that each is entered if the stay ends now.
        later: (n_rows, n_contexts) the probability of each half an hour later.
    """

    ids: Ints
    following: Floats
    later: Floats

    def __getitem__(self, row: int) -> Forecast:
        def likeliest_first(chances: Floats) -> dict[int, float]:
            pairs = sorted(
                zip(self.ids.tolist(), chances.tolist(), strict=True), key=lambda p: -p[1]
            )
            return {context: chance for context, chance in pairs if chance > 0}

        return Forecast(likeliest_first(self.following[row]), likeliest_first(self.later[row]))


def _no_stays() -> Stays:
    return Stays(np.empty(0), np.empty(0), np.empty(0, dtype=np.int32))


@dataclass(eq=False)
class Habits:
    """Counts a stream's stays at each update. Its fields are all of its state.

    A stream's times serve as its time of day. Without a clock they are off by a constant, which
    does no harm to a daily rhythm.

    Attributes:
        stays: Those that are not yet counted, and those of one horizon before them.
        counted_s: The time up to which they are counted, or None if none of them is.
    """

    predictor: Predictor = field(default_factory=Predictor.empty)
    stays: Stays = field(default_factory=_no_stays)
    counted_s: float | None = None

    def observe(self, time_s: Floats, labels: Ints, begins: Bools) -> Forecasts:
        """Take some labelled rows, and return the forecast at each."""
        spent_s = [
            self._extend(time_s[first:stop], int(labels[first]), begins=bool(begins[first]))
            for first, stop in _runs(labels, begins)
        ]
        chances = self.predictor.probabilities(labels, np.concatenate(spent_s), time_s)
        return Forecasts(self.predictor.ids, *chances)

    def update(self, heirs: Mapping[int, int]) -> None:
        """Count the stays so far, with each retired context as its heir."""
        labels = np.array([heirs.get(each, each) for each in self.stays.labels.tolist()], np.int32)
        stays = replace(self.stays, labels=labels)
        if heirs and len(self.predictor.ids):
            self.predictor = self.predictor.regrouped(heirs)
        if len(stays):
            since_s = -np.inf if self.counted_s is None else self.counted_s
            self.predictor = self.predictor.updated(stays, 0.0, since_s)
            self.counted_s = float(stays.end_s[-1])
            self.stays = stays[stays.end_s >= self.counted_s - self.predictor.horizon_s]

    def forecast(self) -> Forecast:
        """The forecast at the latest row."""
        if not len(self.stays):
            return Forecast({}, {})
        context, end_s = int(self.stays.labels[-1]), float(self.stays.end_s[-1])
        return self.predictor.forecast(context, float(self.stays.duration_s[-1]), end_s)

    def _extend(self, time_s: Floats, context: int, *, begins: bool) -> Floats:
        """Add a run of one context. Returns how long it has lasted at each of its rows."""
        if context < 0:
            return np.zeros(len(time_s))
        stays, start_s = self.stays, time_s[0]
        if len(stays) and start_s < stays.end_s[-1]:  # The clock was set back.
            stays, self.counted_s = _no_stays(), None
        end_s = stays.end_s.copy()
        if len(stays) and not begins:
            end_s[-1] = start_s
            if stays.labels[-1] == context:
                start_s, stays, end_s = stays.start_s[-1], stays[:-1], end_s[:-1]
        self.stays = Stays(
            np.append(stays.start_s, start_s),
            np.append(end_s, time_s[-1]),
            np.append(stays.labels, np.int32(context)),
        )
        spent_s: Floats = time_s - start_s
        return spent_s


def _runs(labels: Ints, begins: Bools) -> list[tuple[int, int]]:
    starts = run_starts(labels, np.flatnonzero(begins)).tolist()
    return list(zip(starts, [*starts[1:], len(labels)], strict=True))
