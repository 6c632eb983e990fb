from functools import partial

import numpy as np
import pytest

import wearmap
from wearmap.simulation import simulate_day
from wearmap_studies.accuracy import teach
from wearmap_studies.accuracy.benchmarks import Benchmark, Series
from wearmap_studies.accuracy.teach_trials import Annotated, compare_with_naming


def test_no_sample_of_an_example_is_scored(day):
    truth = Annotated(day)
    examples = truth.one_of_each_label(np.random.default_rng(0))
    scored = truth.scored(examples)
    assert len(examples) == len(day.track().counts())
    for each in examples:
        inside = (day.time_s >= each.start_s) & (day.time_s < each.end_s)
        assert {truth.names[code] for code in truth.codes[inside]} == {each.label}
        assert not scored[inside].any()
    assert scored.sum() >= (truth.codes >= 0).sum() - 5 * len(examples)


def test_the_section_judges_its_claims_and_says_that_the_data_is_simulated():
    series = (Series("day", simulate_day), Series("brief", partial(simulate_day, hours=0.1)))
    section = teach.section([Benchmark("MMASH", "", None, 2, None, series)], n_draws=1)
    assert section.simulated
    assert [len(each.findings) for each in section.claims] == [0, 2, 1]
    assert section.tables[0].frame["taught"].min() > 0.8
    assert section.not_run[0].startswith("Teaching on brief")


def test_teaching_beats_naming_on_real_movements(real_data):
    figures = [
        compare_with_naming(truth, truth.one_of_each_label(np.random.default_rng(0)))
        for truth in map(Annotated, wearmap.read(real_data / "hapt", recording="*user0[12]"))
    ]
    taught, naming = (np.mean([each[name] for each in figures]) for name in ("taught", "naming"))
    assert taught == pytest.approx(1, abs=0.06)
    assert taught > naming
