"""The method as a scikit-learn estimator over feature rows."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from wearmap.arrays import Floats, Ints
from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.model.archive import write_archive
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap
from wearmap.model.fitting import find_contexts, map_rows
from wearmap.settings import Method, ModelSettings, Trainer


class ContextModel(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Finds contexts in feature rows that are in time order, and learns how they follow.

    The parameters are those of `wearmap.ModelSettings`. Rows may hold NaN.

    Attributes:
        labels_: (n_rows,) the context of each training row, numbered by share of time.
        context_map_: All that was learnt. The other attributes are short ways into it.
    """

    context_map_: ContextMap

    def __init__(
        self,
        method: Method = "paper",
        *,
        alpha: float = 0.3,
        n_components: int | None = None,
        map_shape: tuple[int, int] = (20, 23),
        k_range: tuple[int, int] | None = None,
        n_contexts: int | None = None,
        som: Trainer = "batch",
        random_state: int = 0,
    ) -> None:
        self.method = method
        self.alpha = alpha
        self.n_components = n_components
        self.map_shape = map_shape
        self.k_range = k_range
        self.n_contexts = n_contexts
        self.som = som
        self.random_state = random_state

    @classmethod
    def from_context_map(cls, context_map: ContextMap) -> Self:
        """A fitted model around what was learnt elsewhere."""
        model = cls(**asdict(context_map.settings))
        model.context_map_ = context_map
        model.n_features_in_ = len(context_map.plan.features)
        return model

    def fit(
        self, X: ArrayLike, y: object = None, *, lengths: ArrayLike | None = None, step: int = 1
    ) -> Self:
        """Learn from (n_rows, n_features). `y` is ignored: annotations never reach a fit.

        `lengths` cuts the rows into separate sequences. Transitions are counted between rows
        `step` apart: where windows overlap, give half a window.
        """
        settings = ModelSettings(**self.get_params())
        if step < 1:
            raise SettingError(f"step must be at least 1, not {step}.")
        rows = self._rows(X, reset=True)
        names = getattr(self, "feature_names_in_", [f"x{at}" for at in range(rows.shape[1])])
        plan = FeaturePlan.for_rows(list(names), step)
        mapped = map_rows(rows, _lengths(lengths, len(rows)), plan, settings)
        self.context_map_, placement = find_contexts(mapped, settings)
        self.labels_ = placement.labels
        return self

    def predict(self, X: ArrayLike, *, lengths: ArrayLike | None = None) -> Ints:
        """The context of each row."""
        check_is_fitted(self)
        rows = self._rows(X, reset=False)
        return self.context_map_.place(rows, _lengths(lengths, len(rows))).labels

    def predict_next(self, context: int, *, exits: bool = False) -> dict[int, float]:
        """What may follow one step later, likeliest first; with `exits`, given that it is left."""
        check_is_fitted(self)
        return self.context_map_.next_contexts(context, exits=exits)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model for `wearmap.load`."""
        check_is_fitted(self)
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

    def _rows(self, X: ArrayLike, *, reset: bool) -> Floats:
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
