"""Unit variance, then principal components (sections 3.1 and 3.2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearmap.arrays import Bools, Floats, blocks

_VALUES_PER_BLOCK = 1_000_000
_COMPONENTS_REPORTED = 20
_LARGE_MATRIX = 500
_MOST_LOG = 40.0
_MOST_DOUBLES = 32_000_000

WIDE_ROWS = 2_000
"""With more features than this, their covariance matrix would take more memory than the rows."""


@dataclass(frozen=True, eq=False)
class Projection:
    """The map from feature rows to the space of the SOM. It is linear, but for the `knees`.

    Attributes:
        mean: (n_features,), which also stands in for a missing value.
        scale: (n_features,) standard deviations, and 0 for a constant feature, which is ignored.
        lowest: (n_features,) the least finite value seen, which stands in for -inf.
        components: (n_components, n_features), orthonormal unless there are `loadings`.
        explained_variance: The share of variance along each leading component, kept or not.
        loadings: (n_components, n_features) the inverse map, if `components` is not that.
        knees: (n_features,) where one is above 0, that feature first becomes `arcsinh(x / knee)`,
            which is linear below the knee and logarithmic above it. `mean`, `scale` and `lowest`
            are then those of the result.
    """

    mean: Floats
    scale: Floats
    lowest: Floats
    components: Floats
    explained_variance: Floats
    loadings: Floats | None = None
    knees: Floats | None = None

    @property
    def n_components(self) -> int:
        return len(self.components)

    @property
    def constant(self) -> Bools:
        """(n_features,) whether each feature was constant or empty."""
        return np.equal(self.scale, 0)

    @property
    def spread(self) -> float:
        """The root mean square distance of the fitted rows, once projected, from their mean."""
        shares = self.explained_variance[: self.n_components] / np.sum(
            self._inverse_components**2, axis=1
        )
        return float(np.sqrt(shares.sum() * np.count_nonzero(self.scale)))

    def standardise(self, rows: Floats) -> Floats:
        """Rows in standard deviations from the mean, with nothing missing."""
        standard = _compress(rows, self.knees) - self.mean
        if not np.isfinite(standard).all():
            standard = np.where(standard == -np.inf, self.lowest - self.mean, standard)
            standard[~np.isfinite(standard)] = 0
        standard *= np.divide(1, self.scale, out=np.zeros_like(self.scale), where=self.scale > 0)
        return standard

    def unstandardise(self, standard: Floats) -> Floats:
        """The inverse of `standardise`: rows in their own units."""
        rows = self.mean + self.scale * standard
        if self.knees is not None:
            bent = self.knees > 0
            rows[..., bent] = self.knees[bent] * np.sinh(
                rows[..., bent].clip(-_MOST_LOG, _MOST_LOG)
            )
        return rows

    def transform(self, rows: Floats) -> Floats:
        """From (n_rows, n_features) to (n_rows, n_components)."""
        projected = np.empty((len(rows), self.n_components), dtype=np.float32)
        for block in row_blocks(rows):
            projected[block] = self.standardise(rows[block]) @ self.components.T
        return projected

    def inverse(self, projected: Floats) -> Floats:
        """The feature rows that projected points stand for."""
        return self.unstandardise(projected @ self._inverse_components)

    def share_explained(self, rows: Floats) -> float:
        """How much of the rows' variance about the fitted mean the components hold."""
        total = sum(np.sum(self.standardise(rows[block]) ** 2) for block in row_blocks(rows))
        lost = sum(
            np.sum((self.standardise(part) - self.transform(part) @ self._inverse_components) ** 2)
            for part in (rows[block] for block in row_blocks(rows))
        )
        return float(1 - lost / total) if total > 0 else 1.0

    def with_components(self, components: Floats, rows: Floats) -> Self:
        """The same scales with other components, along which `rows` must be uncorrelated."""
        products, variances, total = np.zeros_like(components), np.zeros(len(components)), 0.0
        for block in row_blocks(rows):
            standard = self.standardise(rows[block])
            projected = standard @ components.T
            products += projected.T @ standard
            variances += np.sum(projected**2, axis=0)
            total += float(np.sum(standard**2))
        if not variances.all():
            return replace(self, components=components, explained_variance=0 * variances)
        loadings = products / variances[:, None]
        signs = np.sign(loadings @ np.linspace(1, 2, rows.shape[1]))[:, None]
        return replace(
            self,
            components=components * signs,
            loadings=loadings * signs,
            explained_variance=variances * np.sum(loadings**2, axis=1) / total,
        )

    @property
    def _inverse_components(self) -> Floats:
        return self.components if self.loadings is None else self.loadings


def fit_projection(rows: Floats, n_components: int = 5) -> Projection:
    """The paper's projection: unit variance, then principal components.

    Args:
        rows: (n_rows, n_features), with NaN for a missing value.
        n_components: How many to keep. Fewer are kept if the data has fewer.

    Returns:
        The fitted projection.

    Examples:
        >>> fit_projection(np.array([[0.0, 0.0], [1.0, 10.0], [2.0, 20.0]])).n_components
        1
    """
    scales = fit_scales(rows)
    axes, shares = principal_axes(rows, scales.standardise, max(n_components, _COMPONENTS_REPORTED))
    return replace(scales, components=axes[:n_components], explained_variance=shares)


def fit_scales(rows: Floats, knees: Floats | None = None) -> Projection:
    """A projection that can standardise `rows`, with these `knees`, but has no components yet."""
    n_features = rows.shape[1]
    lowest = np.full(n_features, np.inf)
    for block in row_blocks(rows):
        values = _compress(rows[block], knees)
        lowest = np.minimum(lowest, values.min(axis=0, where=values > -np.inf, initial=np.inf))
    lowest[np.isinf(lowest)] = 0

    count, total, squares = np.zeros((3, n_features))
    for block in row_blocks(rows):
        above = np.maximum(_compress(rows[block], knees) - lowest, 0)
        known = np.isfinite(above)
        above[~known] = 0
        count += known.sum(axis=0)
        total += above.sum(axis=0)
        squares += np.einsum("ij,ij->j", above, above)
    count = count.clip(min=1)
    mean = lowest + total / count
    scale = np.sqrt((squares / count - (total / count) ** 2).clip(min=0))
    # Variation below the precision of float32 is rounding, not signal.
    scale = np.where(scale > 1e-7 * np.abs(mean), scale, 0.0)
    return Projection(mean, scale, lowest, np.empty((0, n_features)), np.empty(0), knees=knees)


def principal_axes(
    rows: Floats, centre: Callable[[Floats], Floats], count: int
) -> tuple[Floats, Floats]:
    """The directions in which rows vary most.

    Args:
        rows: (n_rows, n_features).
        centre: Turns a block of rows into the points to analyse, whose overall mean is 0.
        count: How many directions to find. Fewer are found if the points span fewer.

    Returns:
        The directions as orthonormal rows, and each one's share of the variance.
    """
    size = centre(rows[:1]).shape[1]
    if size > WIDE_ROWS:
        variances, axes, total = _axes_of_wide_rows(rows, centre, size, count)
    else:
        covariance = np.zeros((size, size))
        for block in row_blocks(rows):
            points = centre(rows[block])
            covariance += points.T @ points
        variances, vectors = _leading_eigenpairs(covariance, count)
        variances, axes, total = variances[::-1], vectors.T[::-1], np.trace(covariance)
    shares = variances.clip(min=0) / (total or 1.0)
    axes = axes[: max(1, np.count_nonzero(shares > 1e-9))]
    # An eigenvector's sign is arbitrary. These weights fix it, even where loadings are equal.
    largest = np.argmax(np.abs(axes) * (1 + 1e-4 * np.arange(size) / size), axis=1)
    return axes * np.sign(axes[np.arange(len(axes)), largest])[:, None], shares[: len(axes)]


def row_blocks(rows: Floats) -> list[slice]:
    """Blocks of rows small enough to copy freely."""
    return blocks(len(rows), max(1, _VALUES_PER_BLOCK // rows.shape[1]))


def _leading_eigenpairs(covariance: Floats, count: int) -> tuple[Floats, Floats]:
    """In rising order. Spectra of many channels make a matrix too large to decompose in full."""
    if len(covariance) > _LARGE_MATRIX + count and covariance.any():
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(0).normal(size=len(covariance))
        values, vectors = eigsh(covariance, count, which="LA", v0=start)
        return values, vectors
    values, vectors = np.linalg.eigh(covariance)
    return values[-count:], vectors[:, -count:]


def _axes_of_wide_rows(
    rows: Floats, centre: Callable[[Floats], Floats], size: int, count: int
) -> tuple[Floats, Floats, float]:
    """The leading sums of squares and axes, and the total, with no matrix of `size` squared."""
    from scipy.sparse.linalg import svds

    precision = np.float64 if len(rows) * size <= _MOST_DOUBLES else np.float32
    points, total = np.empty((len(rows), size), dtype=precision), 0.0
    for block in row_blocks(rows):
        points[block] = centre(rows[block])
        total += float(np.sum(points[block] ** 2, dtype=np.float64))
    if total == 0:
        return np.zeros(1), np.eye(1, size), total
    if min(points.shape) > 4 * count:
        start = np.random.default_rng(0).normal(size=min(points.shape)).astype(precision)
        _, lengths, axes = svds(points, count, v0=start, return_singular_vectors="vh")
        order = np.argsort(-lengths)
    else:
        _, lengths, axes = np.linalg.svd(points, full_matrices=False)
        order = np.arange(min(count, len(lengths)))
    return lengths[order].astype(np.float64) ** 2, axes[order].astype(np.float64), total


def _compress(rows: Floats, knees: Floats | None) -> Floats:
    if knees is None:
        return rows
    return np.where(knees > 0, np.arcsinh(rows / np.where(knees > 0, knees, 1)), rows)
