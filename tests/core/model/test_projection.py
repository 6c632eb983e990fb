import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

from wearmap.model import projection as projection_module
from wearmap.model.projection import fit_projection, fit_scales


def mixed(seed, n_features=8):
    rng = np.random.default_rng(seed)
    sources = rng.normal(size=(400, n_features)) * 0.6 ** np.arange(n_features)
    return sources @ rng.normal(size=(n_features, n_features))


def assert_same_but_for_sign(first, second, atol):
    assert_allclose(first * np.sign(np.sum(first * second, axis=0)), second, atol=atol)


@pytest.mark.parametrize("n_rows", [12, 400])
def test_wide_rows_get_the_same_components_without_a_covariance_matrix(n_rows, monkeypatch):
    rows = np.random.default_rng(0).normal(size=(n_rows, 100)).cumsum(axis=1)
    usual = fit_projection(rows)
    monkeypatch.setattr(projection_module, "WIDE_ROWS", 50)
    monkeypatch.delattr(projection_module, "_leading_eigenpairs")
    wide = fit_projection(rows)
    assert_allclose(wide.components, usual.components, atol=1e-8)
    assert_allclose(wide.explained_variance, usual.explained_variance, atol=1e-8)


def test_a_knee_makes_equal_ratios_equal_steps_and_can_be_undone():
    rows = np.array([[100.0, 100], [1000, 1000], [10_000, 10_000]])
    scales = fit_scales(rows, knees=np.array([1.0, 0]))
    first, second = np.diff(scales.standardise(rows), axis=0)
    assert second / first == pytest.approx([1, 10], rel=1e-4)
    assert_allclose(scales.unstandardise(scales.standardise(10 * rows)), 10 * rows)


def test_it_is_unit_variance_and_then_pca():
    rows = mixed(0)
    projection, pca = fit_projection(rows), PCA(5).fit(scale(rows))
    assert_same_but_for_sign(projection.transform(rows), pca.transform(scale(rows)), atol=1e-5)
    assert_allclose(projection.explained_variance[:5], pca.explained_variance_ratio_)
    assert projection.share_explained(rows) == pytest.approx(pca.explained_variance_ratio_.sum())


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    seed=st.integers(0, 1000),
    order=st.permutations(range(8)),
    exponents=st.lists(st.integers(-6, 6), min_size=8, max_size=8),
    offset=st.floats(-100, 100),
)
def test_units_and_the_order_of_columns_do_not_matter(seed, order, exponents, offset):
    rows = mixed(seed)
    other = ((rows + offset) * 10.0 ** np.array(exponents))[:, order].astype(np.float32)
    expected = fit_projection(rows).transform(rows)
    assert_same_but_for_sign(fit_projection(other).transform(other), expected, atol=2e-3)


def test_constant_and_empty_features_are_ignored():
    rows = mixed(1, n_features=3)
    padded = np.column_stack([rows, np.full(400, 36.6), np.full(400, np.nan)])
    projection = fit_projection(padded)
    assert projection.constant.tolist() == [False, False, False, True, True]
    assert_allclose(projection.transform(padded), fit_projection(rows).transform(rows), atol=1e-5)


def test_a_missing_value_counts_as_the_mean_and_minus_infinity_as_the_least():
    projection = fit_projection(np.array([[1.0], [3.0], [np.nan]]))
    assert projection.transform(np.array([[np.nan], [-np.inf], [5]])).ravel().tolist() == [0, -1, 3]
