"""The method as a scikit-learn estimator over feature rows."""

import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import asdict, fields
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.methods import Method, method_for
from wearmap.model.archive import write_archive
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap, Placement
from wearmap.online.buffer import Buffer
from wearmap.online.learner import LearnerState
from wearmap.online.rules import Rules
from wearmap.online.tracking import learner_for
from wearmap.settings import ModelSettings, Trainer

_UNNAMED = re.compile(r"(x|channel_)\d+")


class ContextModel(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Finds contexts in feature rows that are in time order, and learns how they follow.

    Args:
        method: "paper" follows Krause et al.; "temporal" also uses the order of the rows.
        alpha: For "paper", a cluster whose loop probability is below this is eliminated.
        n_components: The dimensions of the map's space; by default 5, or 10 for "temporal".
        map_shape: The map's (columns, rows).
        k_range: The least and the most clusters to try; by default from the size of the map.
        n_contexts: For "temporal", where to cut the tree of contexts; by default it decides.
        som: "batch" is wearmap's own trainer, and "minisom" the reference.
        random_state: The seed of k-means, or a `RandomState` or None to draw one from.
        buffer_rows: For `partial_fit`, how many new rows make an update.
        memory_rows: For `partial_fit`, how many older rows are kept; by default as many.

    Attributes:
        labels_: (n_rows,) the context of each row of the last `fit` or `partial_fit`.
        feature_names_in_: The names of the columns, if they had any. They are saved too.
        context_map_: All that was learnt. `contexts_`, `transitions_` and `codebook_` are parts.

    Example:
        >>> import numpy as np
        >>> from wearmap import ContextModel
        >>> stays = np.repeat([[0, 0], [9, 0], [0, 0], [9, 0]], [300, 200, 300, 200], axis=0)
        >>> rows = stays + np.random.default_rng(0).normal(size=stays.shape)
        >>> model = ContextModel("temporal").fit(rows)
        >>> model.labels_[[0, 400, 700, 900]].tolist()
        [0, 1, 0, 1]
        >>> model.predict_next(0, exits=True)
        {1: 1.0}
    """

    context_map_: ContextMap

    def __init__(
        self,
        method: str = "paper",
        *,
        alpha: float = 0.3,
        n_components: int | None = None,
        map_shape: tuple[int, int] = (20, 23),
        k_range: tuple[int, int] | None = None,
        n_contexts: int | None = None,
        som: Trainer = "batch",
        random_state: int | np.random.RandomState | None = 0,
        buffer_rows: int = 240,
        memory_rows: int | None = None,
    ) -> None:
        self.method = method
        self.alpha = alpha
        self.n_components = n_components
        self.map_shape = map_shape
        self.k_range = k_range
        self.n_contexts = n_contexts
        self.som = som
        self.random_state = random_state
        self.buffer_rows = buffer_rows
        self.memory_rows = memory_rows

    @classmethod
    def from_context_map(cls, context_map: ContextMap) -> Self:
        """A fitted model around what was learnt elsewhere.

        Args:
            context_map: Such as that of a `Discovery` or a `ContextStream`.

        Returns:
            A model with the same settings and contexts.
        """
        model = cls(**asdict(context_map.settings))
        model.context_map_ = context_map
        names = [feature.channel for feature in context_map.plan.features]
        model.n_features_in_ = len(names)
        if tuple(names) == context_map.plan.channels and not all(map(_UNNAMED.fullmatch, names)):
            model.feature_names_in_ = np.array(names, dtype=object)
        return model

    def fit(
        self, X: ArrayLike, y: object = None, *, lengths: ArrayLike | None = None, step: int = 1
    ) -> Self:
        """Find the contexts.

        Args:
            X: (n_rows, n_features) in time order. NaN marks a missing value.
            y: Ignored: annotations never reach a fit.
            lengths: The number of rows in each separate sequence; by default they are one.
            step: Transitions are counted so many rows apart. If windows overlap, half a window.

        Returns:
            The model itself.
        """
        method, rows = self._method(online=False), self._rows(X, reset=True)
        self.context_map_, mapped = method.fit(rows, _lengths(lengths, len(rows)), self._plan(step))
        self.labels_ = mapped.placed_by(self.context_map_).labels
        self.__dict__.pop("_learner", None)
        return self

    def partial_fit(
        self, X: ArrayLike, y: object = None, *, breaks: ArrayLike = (), step: int = 1
    ) -> Self:
        """Label the rows from their past alone, and update the model whenever a buffer fills.

        The rows follow those of the last call, and the labels do not depend on how they are cut
        into calls. Until there is a first context, rows get -1. A model that was fitted or loaded
        goes on from its own contexts, ids and names.

        Args:
            X: (n_rows, n_features) in time order. NaN marks a missing value.
            y: Ignored: annotations never reach a fit.
            breaks: The indices of the rows that begin a new sequence.
            step: As for `fit`. It counts in the first call only.

        Returns:
            The model itself, with these rows' `labels_`.
        """
        learnt = getattr(self, "context_map_", None)
        rows = self._rows(X, reset=learnt is None and not hasattr(self, "_learner"))
        if not hasattr(self, "_learner"):
            plan = learnt.plan if learnt else self._plan(step)
            settings = self._method(online=True).settings
            rules = Rules.for_rows(plan, settings, self.buffer_rows, self.memory_rows)
            self._learner = LearnerState.initial(rules, learnt)
            if self._learner.is_edited:
                message = "This model was taught or corrected, so it labels and does not learn."
                warnings.warn(message, UserWarning, stacklevel=2)

        learner = learner_for(self._learner)
        begins = np.isin(np.arange(len(rows)), np.asarray(breaks))
        runs = learner.learn(Buffer(rows.astype(np.float32), begins))
        for update in [*(run.update for run in runs), learner.settle()]:
            if update and update.failure:
                warnings.warn(update.describe(), RuntimeWarning, stacklevel=2)
        self._learner = learner.state
        self.labels_ = np.concatenate([run.placement.labels for run in runs])
        if learner.context_map is not None:
            self.context_map_ = learner.context_map
        return self

    def predict(self, X: ArrayLike, *, lengths: ArrayLike | None = None) -> Ints:
        """Label rows, and leave the model as it is.

        Args:
            X: (n_rows, n_features) in time order, with the columns that the model was fitted on.
            lengths: As for `fit`.

        Returns:
            (n_rows,) the id of each row's context, or -1 while `partial_fit` has found none.
        """
        check_is_fitted(self)
        rows = self._rows(X, reset=False)
        if not hasattr(self, "context_map_"):
            return Placement.nowhere(len(rows)).labels
        return self.context_map_.place(rows, _lengths(lengths, len(rows))).labels

    def rename(self, names: Mapping[int, str]) -> Self:
        """Name contexts. Names are saved, and last through `partial_fit`.

        Args:
            names: The new name of each id. An empty one removes the name.

        Returns:
            The model itself.
        """
        check_is_fitted(self, "context_map_")
        self.context_map_ = self.context_map_.renamed(names)
        if hasattr(self, "_learner"):
            learner = learner_for(self._learner)
            learner.rename(names)
            self._learner = learner.state
        return self

    def predict_next(self, context: int, *, exits: bool = False) -> dict[int, float]:
        """What may follow a context one step later.

        Args:
            context: Its id.
            exits: Whether to take it as given that the context is left.

        Returns:
            The probability of each id, the likeliest first.
        """
        check_is_fitted(self, "context_map_")
        return self.context_map_.next_contexts(context, exits=exits)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model for `wearmap.load`.

        Args:
            path: The file, usually ending in .npz. It is replaced only once the new one is whole.
        """
        check_is_fitted(self, "context_map_")
        write_archive(Path(path), "model", self.context_map_)

    @property
    def contexts_(self) -> tuple[Context, ...]:
        return self.context_map_.contexts

    @property
    def transitions_(self) -> Floats:
        """(n_contexts, n_contexts) the probability of each context one step after each other."""
        return self.context_map_.transitions

    @property
    def codebook_(self) -> Floats:
        """(n_units, n_components)."""
        return self.context_map_.som.codebook

    def _method(self, *, online: bool) -> Method:
        given = {each.name: getattr(self, each.name) for each in fields(ModelSettings)}
        if not isinstance(self.random_state, Integral):
            given["random_state"] = check_random_state(self.random_state).randint(2**31 - 1)
        method = method_for(ModelSettings(**given))
        for note in method.notes_on_settings(online=online):
            warnings.warn(note, UserWarning, stacklevel=3)
        return method

    def _plan(self, step: int) -> FeaturePlan:
        if step < 1:
            raise SettingError(f"step must be at least 1, not {step}.")
        unnamed = [f"x{at}" for at in range(self.n_features_in_)]
        return FeaturePlan.for_rows(list(getattr(self, "feature_names_in_", unnamed)), step)

    def _rows(self, X: ArrayLike, *, reset: bool) -> Floats:
        with warnings.catch_warnings():
            # A model of a recording knows its channels' names, though it was given no data frame.
            warnings.filterwarnings("ignore", "X does not have valid feature names")
            rows: Floats = validate_data(
                self, X, reset=reset, dtype=[np.float64, np.float32], ensure_all_finite=False
            )
        return rows

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _lengths(given: ArrayLike | None, n_rows: int) -> Ints:
    lengths = np.asarray([n_rows] if given is None else given, dtype=np.int64)
    if lengths.ndim != 1 or lengths.sum() != n_rows or (lengths < 1).any():
        raise SettingError(
            f"lengths must be positive and sum to the {n_rows} rows, not {lengths.tolist()}."
        )
    return lengths
