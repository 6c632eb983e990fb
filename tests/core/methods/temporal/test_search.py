import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import adjusted_rand_score

from wearmap.features import FeaturePlan
from wearmap.methods.temporal.constants import TimeScale
from wearmap.methods.temporal.merging import Groups, merge_order
from wearmap.methods.temporal.search import find_states
from wearmap.methods.temporal.slowness import fit_slow_projection
from wearmap.model.projection import fit_projection

TEMPO = TimeScale(span=1, least_gain=1, least_shrinkage=0.01, least_change=0.001)


def groups(*places):
    states = np.repeat(np.arange(len(places)), 10)
    return Groups.of(np.take(places, states)[:, None], np.full(len(places), 10), states, 1.0)


@pytest.fixture
def lasting():
    """Two columns share a fast swing, and a third holds a level that lasts."""
    rng = np.random.default_rng(0)
    level, swing = np.repeat([-1, 1, -1, 1], 500), rng.normal(size=2000)
    return np.column_stack([swing, swing, level]) + rng.normal(0, 0.2, (2000, 3)), level


def test_the_first_slow_component_is_what_lasts_not_what_varies_most(lasting):
    rows, level = lasting
    slow = fit_slow_projection(rows, np.array([2000]), TEMPO, 1).transform(rows).ravel()
    principal = fit_projection(rows, 1).transform(rows).ravel()
    assert (
        abs(np.corrcoef(slow, level)[0, 1]) > 0.95 > 0.2 > abs(np.corrcoef(principal, level)[0, 1])
    )
    assert slow[:500].std() == pytest.approx(1, abs=0.15)


def test_a_slow_projection_leads_back_to_the_rows(lasting):
    rows, _ = lasting
    whole, part = (fit_slow_projection(rows, np.array([2000]), TEMPO, n) for n in (3, 1))
    assert_allclose(whole.inverse(whole.transform(rows)), rows, atol=1e-4)
    assert part.share_explained(rows) == pytest.approx(part.explained_variance[0], abs=1e-4)
    assert part.explained_variance[0] == pytest.approx(1 / 3, abs=0.01)


def test_no_change_is_counted_across_a_break():
    rows = np.repeat([[0.0], [1.0]], 2, axis=0)
    joined, apart = (
        fit_slow_projection(rows, np.array(lengths), TEMPO, 1).transform(rows).std()
        for lengths in ([4], [2, 2])
    )
    assert joined == pytest.approx(np.sqrt(1.5))
    assert apart == pytest.approx(np.sqrt(3 / TEMPO.least_change))


def test_the_loss_of_a_merge_is_the_likelihood_that_it_gives_up():
    # Apart, each has the floor's variance of 1. Together, 20 rows have 1 + 2 ** 2.
    assert groups(0, 50, 4).cheapest() == (0, 2, pytest.approx(10 * np.log(5)))


def test_states_that_alternate_merge_more_readily():
    states = np.array([0] * 10 + [1, 2] * 10)
    rows = np.take([0, 4, 8.5], states)[:, None]
    assert Groups.of(rows, np.array([30]), states, 1.0).cheapest()[:2] == (1, 2)
    assert Groups.of(rows, np.ones(30, dtype=int), states, 1.0).cheapest()[:2] == (0, 1)


def test_leaves_of_one_parent_merge_before_nearer_strangers():
    merges = merge_order(groups(0, 9, 10, 90), parents=np.array([0, 0, 1, 2]))
    assert merges.tolist() == [[0, 1], [0, 2], [0, 3]]


def test_the_search_undoes_a_split_and_keeps_real_states_apart():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1, 2, 0, 1], 100)
    rows = 8.0 * np.eye(3)[truth] + rng.normal(size=(500, 3))
    seeds = 3 * truth + np.arange(500) // 40 % 3
    found = find_states(rows, np.array([500]), seeds, FeaturePlan.for_rows("xyz"))
    assert found.n_found == 3
    assert adjusted_rand_score(truth, found.labels) == 1
    assert found.decoder.decode(rows)[0].tolist() == found.labels.tolist()
