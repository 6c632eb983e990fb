"""A model with the recordings that it has labelled: what tables and pictures are made from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wearmap.arrays import Ints
from wearmap.evaluation import Correspondence, Scores, correspond, require_track
from wearmap.labelling import Labelling
from wearmap.methods import Method, method_for
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap.prediction import (
    Outlook,
    PredictionScores,
    Predictor,
    is_testable,
    learn_predictor,
    outlook_of,
    score_last_day,
)
from wearmap.profiles import Profile, profile_contexts
from wearmap.recording import Recording
from wearmap.remarks import remarks_on, unscorable, warnings_on


@dataclass(frozen=True, eq=False)
class Result:
    """The facts of a `Discovery`, without the ways to edit, draw and write it.

    Attributes:
        context_map: All that was learnt.
        labellings: The contexts of each recording.
        fit_s: How long the features and the fit took.
        track: The annotation track that is scored and exported; by default the first.
        online: Whether each row was labelled from its past alone, by the online learner.
    """

    context_map: ContextMap
    labellings: tuple[Labelling, ...]
    fit_s: float = 0.0
    track: str | None = None
    online: bool = False

    def __post_init__(self) -> None:
        require_track(self.recordings, self.track)

    @property
    def recordings(self) -> list[Recording]:
        """The recordings, in the order of `labellings`."""
        return [each.recording for each in self.labellings]

    @property
    def method(self) -> Method:
        """The method that found the contexts."""
        return method_for(self.context_map.settings)

    @property
    def contexts(self) -> tuple[Context, ...]:
        """The contexts, by rising id."""
        return self.context_map.contexts

    @property
    def labels(self) -> Ints:
        """The context of every sample, one recording after another; -1 for no usable signal."""
        return np.concatenate([each.labels for each in self.labellings])

    @cached_property
    def correspondence(self) -> Correspondence | None:
        """Contexts against the annotations of `track`, or None without annotations."""
        return correspond(self.labellings, self.track)

    @property
    def scores(self) -> Scores | None:
        """How well the contexts agree with those annotations, or None without any."""
        return self.correspondence.scores if self.correspondence else None

    @cached_property
    def profiles(self) -> dict[int, Profile]:
        """What each context is like in the raw signal and over the day, by id."""
        return profile_contexts(self.context_map, self.labellings)

    @cached_property
    def predictor(self) -> Predictor:
        """Forecasts the next context, from the habits in all the recordings."""
        return learn_predictor(self.labellings)

    @cached_property
    def prediction(self) -> PredictionScores | None:
        """How well earlier days foresee the last. None without 40 labelled hours."""
        return score_last_day(self.labellings) if len(self.contexts) > 1 else None

    @cached_property
    def outlooks(self) -> list[Outlook]:
        """The forecast at the end of each recording that `prediction` was tested on."""
        return [outlook_of(each) for each in self.labellings if is_testable(each)]

    @cached_property
    def warnings(self) -> list[str]:
        """Those of the `notes` that put the contexts themselves in doubt."""
        return warnings_on(self.context_map, self.labellings)

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        notes = remarks_on(self.context_map, self.labellings, online=self.online)
        return [*notes, *self.warnings, *unscorable(self.correspondence)]

    def full_labellings(self) -> Iterator[Labelling]:
        """Go through the labellings with all their samples, which a cohort reads again.

        Returns:
            The labellings, one at a time.
        """
        return iter(self.labellings)

    def renamed(self, names: Mapping[int, str]) -> Self:
        """Name contexts.

        Args:
            names: A name for each of some context ids. An empty name restores the description.

        Returns:
            The same result with those names.
        """
        return replace(self, context_map=self.context_map.renamed(names))

    def with_track(self, track: str | None) -> Self:
        """Score against another annotation track.

        Args:
            track: Its name, or None for the first.

        Returns:
            The same result with that track.
        """
        return replace(self, track=track)
