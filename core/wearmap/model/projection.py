"""Unit variance, then principal components (sections 3.1 and 3.2)."""

from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Floats, blocks

_VALUES_PER_BLOCK = 1_000_000
_COMPONENTS_REPORTED = 20
_LARGE_MATRIX = 500


@dataclass(frozen=True, eq=False)
class Projection:
    """The linear map from feature rows to the space of the SOM.

    Attributes:
        mean: (n_features,), which also stands in for a missing value.
        scale: (n_features,) standard deviations, and 0 for a constant feature, which is ignored.
        lowest: (n_features,) the least finite value seen, which stands in for -inf.
        components: (n_components, n_features), orthonormal unless there are `loadings`.
        explained_variance: The share of variance along each leading component, kept or not.
        loadings: (n_components, n_features) the way back, where it is not by `components`.
    """

    mean: Floats
    scale: Floats
    lowest: Floats
    components: Floats
    explained_variance: Floats
    loadings: Floats | None = None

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
        shares = self.explained_variance[: self.n_components] / np.sum(self._way_back**2, axis=1)
        return float(np.sqrt(shares.sum() * np.count_nonzero(self.scale)))

    def standardise(self, rows: Floats) -> Floats:
        """Rows in standard deviations from the mean, with nothing missing."""
        return _standardise(rows, self.mean, self.scale, self.lowest)

    def transform(self, rows: Floats) -> Floats:
        """From (n_rows, n_features) to (n_rows, n_components)."""
        projected = np.empty((len(rows), self.n_components), dtype=np.float32)
        for block in row_blocks(rows):
            projected[block] = self.standardise(rows[block]) @ self.components.T
        return projected

    def inverse(self, projected: Floats) -> Floats:
        """The feature rows that projected points stand for."""
        return self.mean + self.scale * (projected @ self._way_back)

    def share_explained(self, rows: Floats) -> float:
        """How much of the rows' variance about the fitted mean the components hold."""
        total = sum(np.sum(self.standardise(rows[block]) ** 2) for block in row_blocks(rows))
        lost = sum(
            np.sum((self.standardise(part) - self.transform(part) @ self._way_back) ** 2)
            for part in (rows[block] for block in row_blocks(rows))
        )
        return float(1 - lost / total) if total > 0 else 1.0

    @property
    def _way_back(self) -> Floats:
        return self.components if self.loadings is None else self.loadings


def fit_projection(rows: Floats, n_components: int = 5) -> Projection:
    """Fit to (n_rows, n_features), in blocks. Fewer components are kept if the data has fewer."""
    mean, scale, lowest = _moments(rows)
    covariance = np.zeros((rows.shape[1], rows.shape[1]))
    for block in row_blocks(rows):
        standard = _standardise(rows[block], mean, scale, lowest)
        covariance += standard.T @ standard

    size = len(covariance)
    variances, vectors = _leading_eigenpairs(covariance, max(n_components, _COMPONENTS_REPORTED))
    shares = variances[::-1].clip(min=0) / (np.trace(covariance) or 1.0)
    rank = max(1, np.count_nonzero(shares > 1e-9))
    components = vectors.T[::-1][: min(n_components, rank)]
    # An eigenvector's sign is arbitrary. These weights fix it, even where loadings are equal.
    weights = 1 + 1e-4 * np.arange(size) / size
    largest = np.argmax(np.abs(components) * weights, axis=1)
    signs = np.sign(components[np.arange(len(components)), largest])
    return Projection(mean, scale, lowest, components * signs[:, None], shares[:rank])


def row_blocks(rows: Floats) -> list[slice]:
    """Blocks of rows small enough to copy freely."""
    return blocks(len(rows), max(1, _VALUES_PER_BLOCK // rows.shape[1]))


def _leading_eigenpairs(covariance: Floats, count: int) -> tuple[Floats, Floats]:
    """In rising order. Spectra of many channels make a matrix too large to take apart in full."""
    if len(covariance) > _LARGE_MATRIX + count and covariance.any():
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(0).normal(size=len(covariance))
        values, vectors = eigsh(covariance, count, which="LA", v0=start)
        return values, vectors
    values, vectors = np.linalg.eigh(covariance)
    return values[-count:], vectors[:, -count:]


def _moments(rows: Floats) -> tuple[Floats, Floats, Floats]:
    lowest = np.full(rows.shape[1], np.inf)
    for block in row_blocks(rows):
        values = rows[block]
        lowest = np.minimum(lowest, values.min(axis=0, where=values > -np.inf, initial=np.inf))
    lowest[np.isinf(lowest)] = 0

    count, total, squares = np.zeros((3, rows.shape[1]))
    for block in row_blocks(rows):
        above = np.maximum(rows[block] - lowest, 0)
        known = np.isfinite(above)
        above[~known] = 0
        count += known.sum(axis=0)
        total += above.sum(axis=0)
        squares += np.einsum("ij,ij->j", above, above)
    count = count.clip(min=1)
    mean = lowest + total / count
    scale = np.sqrt((squares / count - (total / count) ** 2).clip(min=0))
    # Variation below the precision of float32 is rounding, not signal.
    return mean, np.where(scale > 1e-7 * np.abs(mean), scale, 0.0), lowest


def _standardise(rows: Floats, mean: Floats, scale: Floats, lowest: Floats) -> Floats:
    standard = rows - mean
    if not np.isfinite(standard).all():
        standard = np.where(standard == -np.inf, lowest - mean, standard)
        standard[~np.isfinite(standard)] = 0
    standard *= np.divide(1, scale, out=np.zeros_like(scale), where=scale > 0)
    return standard
