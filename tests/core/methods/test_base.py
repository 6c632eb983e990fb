from dataclasses import dataclass

import numpy as np
import pytest

import wearmap
from wearmap import ContextModel, ModelSettings, SettingError, discover, discover_online
from wearmap.methods import Method, method_for
from wearmap.methods.paper import NearestCentre
from wearmap.model.fitting import count_stays, make_contexts, standard_means
from wearmap.model.labeller import Labeller, Partition
from wearmap.settings import METHODS
from wearmap.simulation import simulate_day


@dataclass(frozen=True, eq=False)
class Sign(Labeller, tag="sign"):
    def label(self, points, lengths):
        return (points.projected[:, 0] > 0).astype(int), None


class Halves(Method):
    summary = "cuts the first component in two"

    def find_contexts(self, mapped, progress=None):
        labels = (mapped.projected[:, 0] > 0).astype(int)
        means = standard_means(mapped.rows, labels, 2, mapped.projection)
        n_stays = count_stays(labels, mapped.lengths, 2)
        return Partition(
            make_contexts(np.bincount(labels), n_stays, means, mapped.plan, mapped.projection),
            Sign(),
            unit_contexts=(mapped.som.codebook[:, 0] > 0).astype(int),
            counts=mapped.count_transitions(labels, 2),
        )

    def labeller_for(self, clouds, plan):
        return NearestCentre(np.array([each.mean(axis=0) for each in clouds]))


@pytest.fixture
def halves(monkeypatch):
    monkeypatch.setitem(METHODS, "halves", "wearmap.methods:Halves")
    monkeypatch.setattr(wearmap.methods, "Halves", Halves, raising=False)


def test_a_third_method_needs_a_class_and_a_line(halves, day, day_csv, cli, tmp_path):
    assert cli("discover", day_csv, "--method", "halves", "--out", tmp_path).status == 0
    assert "Contexts" in (tmp_path / "report.html").read_text("utf-8")

    found, model = discover(day, method="halves"), wearmap.load(tmp_path / "model.npz")
    first = found.context_map.projection.transform(day.samples)[:, 0]
    assert found.labels.tolist() == (first > 0).tolist()
    assert wearmap.classify(model, day)[0].labels.tolist() == found.labels.tolist()
    assert len(discover_online(day, method="halves").contexts) > 1


def test_a_setting_that_the_method_ignores_gets_a_note(as_csv, cli, tmp_path):
    day, day_csv = simulate_day(hours=1), tmp_path / "hour.csv"
    day_csv.write_text(as_csv(day))
    note = "alpha = 0.5 has no effect: the temporal method does not use it."
    assert note in discover(day, method="temporal", alpha=0.5).notes
    assert note in discover_online(day, method="temporal", alpha=0.5).notes
    told = cli("stream", day_csv, "--method", "temporal", "--alpha", 0.5).err
    assert note in " ".join(told.split())
    with pytest.warns(UserWarning, match=note):
        ContextModel("temporal", alpha=0.5).fit(day.samples)


def test_settings_that_are_used_get_none():
    assert method_for(ModelSettings("paper", alpha=0.5, random_state=3)).notes_on_settings() == []
    assert method_for(ModelSettings("temporal", n_contexts=2)).notes_on_settings() == []


def test_the_papers_method_refuses_a_number_of_contexts(day):
    with pytest.raises(SettingError, match="Add --method temporal"):
        discover(day, n_contexts=3)
