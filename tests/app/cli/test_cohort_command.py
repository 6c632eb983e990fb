import polars as pl
import pytest

from wearmap.simulation import simulate_day


@pytest.fixture(scope="module")
def files(as_csv, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cohort")
    for seed, name in enumerate(["ann", "bob"]):
        (folder / f"{name}.csv").write_text(as_csv(simulate_day(seed=seed)))
    return sorted(folder.iterdir())


def test_a_cohort_is_reported_by_person_and_classify_repeats_it(cli, files, tmp_path):
    fitted, again = tmp_path / "fitted", tmp_path / "again"
    assert cli("discover", *files, "--cohort", "--jobs", 1, "--out", fitted).status == 0
    assert "contexts over time" in (fitted / "report.html").read_text("utf-8")
    assert cli("classify", fitted / "model.npz", files[1], "--out", again).status == 0
    people = pl.read_csv(fitted / "people.csv")
    assert people["minutes"].sum() == pytest.approx(2 * 1440)
    assert pl.read_csv(again / "people.csv").equals(people.filter(recording="bob"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--jobs", 2], "need --cohort"),
        (["--cohort", "--online"], "cannot be --online"),
        (["--cohort", "--jobs", 1, "--recording", "ann"], "at least two"),
    ],
)
def test_flags_that_do_not_go_together_are_refused(cli, files, tmp_path, flags, cause):
    outcome = cli("discover", *files, *flags, "--out", tmp_path)
    assert outcome.status == 2
    assert cause in outcome.err
