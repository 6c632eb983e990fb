import numpy as np

from wearmap.simulation import simulate_cohort
from wearmap_studies.accuracy import cohort
from wearmap_studies.accuracy.benchmarks import Series


def test_a_person_who_lacks_activities_keeps_the_others_whole_and_apart():
    (person,) = simulate_cohort(1)
    lacking = cohort.without_some_activities(person, np.random.default_rng(0))
    assert len(lacking.track().counts()) == 4
    assert lacking.track().counts().items() <= person.track().counts().items()
    jumps = np.flatnonzero(np.diff(lacking.time_s) > 1) + 1
    assert lacking.breaks.tolist() == jumps.tolist()


def test_the_section_sets_the_cohort_beside_the_joint_fit(monkeypatch):
    monkeypatch.setattr(cohort, "SEEDS", (0,))
    monkeypatch.setattr(cohort, "CASES", (cohort.TURNED,))
    series = tuple(Series(each.name, lambda each=each: each) for each in simulate_cohort(3, 1.5))
    section = cohort.cohort_section({"HAPT": series})
    turned = section.tables[0].frame.filter(case=cohort.TURNED).row(0, named=True)
    assert turned["cohort_ari"] > turned["joint_ari"] + 0.1
    assert section.simulated
    assert len(section.not_run) == 2
