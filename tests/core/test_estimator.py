import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks

import wearmap
from wearmap import ContextModel, SettingError

RULED_OUT_BY_ROW_ORDER = {
    "paper": {},
    "temporal": {"check_clustering": "Its blobs are shuffled, so no context is ever stayed in."},
}


@parametrize_with_checks(
    [ContextModel(), ContextModel("temporal")],
    expected_failed_checks=lambda model: RULED_OUT_BY_ROW_ORDER[model.method],
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.fixture(scope="module")
def stays():
    """Rows that dwell in three blobs, with a blob of single rows between every two stays."""
    rng = np.random.default_rng(0)
    truth = np.concatenate([[blob] * (30 - 8 * blob) + [3] for blob in [0, 1, 2] * 8])
    centres = np.array([[0, 0], [10, 0], [0, 10], [14, 14]])
    return centres[truth] + rng.normal(0, 0.3, (len(truth), 2)), truth


def test_the_blob_that_is_only_passed_through_is_no_context(stays):
    rows, truth = stays
    model = ContextModel(k_range=(4, 4)).fit(rows)
    assert len(model.context_map_.reduction.eliminated) == 1
    assert model.labels_[truth < 3].tolist() == truth[truth < 3].tolist()  # Numbered by share.
    assert next(iter(model.predict_next(0))) == 0
    assert model.transitions_.sum(axis=1) == pytest.approx(1)


def test_rows_with_no_order_keep_every_cluster(stays):
    rows, truth = stays
    model = ContextModel(k_range=(4, 4)).fit(rows, lengths=[1] * len(rows))
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert model.predict_next(0) == {}


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_a_saved_model_classifies_as_the_fitted_one_did(day, method, tmp_path):
    model = ContextModel(method).fit(day.samples).rename({0: "mine"})
    model.save(tmp_path / "model.npz")
    loaded = wearmap.load(tmp_path / "model.npz")
    assert loaded.predict(day.samples).tolist() == model.labels_.tolist()
    assert loaded.get_params() == model.get_params()
    assert loaded.contexts_ == model.contexts_
    assert loaded.contexts_[0].name == "mine"


def test_lengths_that_do_not_add_up_are_refused(stays):
    with pytest.raises(SettingError, match=r"sum to the 552 rows, not \[5, 5\]"):
        ContextModel().fit(stays[0], lengths=[5, 5])


def test_partial_fit_gives_the_same_labels_however_the_rows_are_cut(day):
    whole = ContextModel().partial_fit(day.samples)
    model, labels = ContextModel(), []
    for part in np.split(day.samples, [1, 239, 240, 241, 1000]):
        labels += model.partial_fit(part).labels_.tolist()
        model = pickle.loads(pickle.dumps(model))
    assert labels == whole.labels_.tolist()
    assert set(labels[:240]) == {-1}
    assert min(labels[240:]) == 0
    assert model.predict(day.samples).tolist() == whole.predict(day.samples).tolist()


def test_there_is_no_context_until_the_first_buffer_is_full(day):
    model = ContextModel().partial_fit(day.samples[:100])
    assert model.predict(day.samples[:2]).tolist() == [-1, -1]
    with pytest.raises(NotFittedError):
        model.predict_next(0)


def test_partial_fit_goes_on_from_a_fit_under_its_ids_and_names(day):
    model = ContextModel().fit(day.samples).rename({0: "first"})
    offline = model.labels_
    model.partial_fit(day.samples[:700]).rename({1: "second"}).partial_fit(day.samples[700:])
    assert np.mean(model.predict(day.samples) == offline) > 0.8
    assert [each.name for each in model.contexts_[:2]] == ["first", "second"]


def test_a_loaded_model_knows_the_names_and_the_order_of_its_columns(stays, tmp_path):
    frame = pd.DataFrame(stays[0], columns=["pulse", "motion"])
    model = ContextModel().fit(frame)
    model.save(tmp_path / "model.npz")
    loaded = wearmap.load(tmp_path / "model.npz")
    assert loaded.feature_names_in_.tolist() == ["pulse", "motion"]
    assert loaded.predict(frame).tolist() == model.labels_.tolist()
    assert loaded.predict(stays[0]).tolist() == model.labels_.tolist()
    with pytest.raises(ValueError, match="same order"):
        loaded.predict(frame[["motion", "pulse"]])

    ContextModel().fit(stays[0]).save(tmp_path / "model.npz")
    assert not hasattr(wearmap.load(tmp_path / "model.npz"), "feature_names_in_")


def test_the_seed_may_be_none_or_a_random_state(stays):
    def seed(random_state):
        model = ContextModel(random_state=random_state).fit(stays[0])
        return model.context_map_.settings.random_state

    assert seed(np.random.RandomState(1)) == seed(np.random.RandomState(1)) != seed(None)


def test_numpy_scalars_work_as_settings(day, tmp_path):
    settings = {"alpha": np.float32(0.5), "map_shape": np.array([6, 5]), "random_state": np.int8(1)}
    features = wearmap.FeatureSettings(window_s=np.int64(120))
    wearmap.discover(day, features=features, **settings).write(tmp_path, report=False)
    saved = wearmap.load(tmp_path / "model.npz")
    assert (saved.alpha, saved.map_shape, saved.random_state) == (0.5, (6, 5), 1)
