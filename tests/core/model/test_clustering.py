import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, davies_bouldin_score

from wearmap.model.clustering import cluster_codebook, default_k_range, refine

POINTS = np.random.default_rng(0).normal(size=(460, 5)).astype(np.float32)


def test_the_lowest_index_finds_the_number_of_blobs():
    points, blobs = make_blobs(460, n_features=5, centers=6, cluster_std=0.3, random_state=0)
    clustering = cluster_codebook(points, (3, 10))
    assert list(clustering.davies_bouldin) == list(range(3, 11))
    assert adjusted_rand_score(blobs, clustering.unit_clusters) == 1


def test_the_index_is_scikit_learns():
    clustering = cluster_codebook(POINTS, (7, 7))
    expected = davies_bouldin_score(POINTS, clustering.unit_clusters)
    assert clustering.davies_bouldin[7] == pytest.approx(expected, rel=1e-5)


def test_k_means_from_given_centres_ends_where_scikit_learns_does():
    expected = KMeans(9, init=POINTS[:9], n_init=1, tol=0).fit_predict(POINTS)
    assert refine(POINTS, POINTS[:9]).tolist() == expected.tolist()


def test_restarts_reach_the_inertia_of_scikit_learns():
    clustering = cluster_codebook(POINTS, (15, 15))
    inertia = np.sum((POINTS - clustering.centres[clustering.unit_clusters]) ** 2)
    assert inertia < 1.02 * KMeans(15, n_init=5, random_state=0).fit(POINTS).inertia_


def test_a_codebook_of_two_distinct_vectors_gives_two_clusters():
    assert cluster_codebook(np.repeat([[0.0], [1.0]], 50, axis=0)).n_clusters == 2


def test_the_papers_map_is_tried_with_11_to_22_clusters():
    assert default_k_range(20 * 23) == (11, 22)
