import pytest


def test_study_1_without_data_is_simulated_throughout_and_repeats_itself(
    cli, tmp_path, monkeypatch
):
    for name in ("first", "second"):
        outcome = cli("study", 1, "--out", tmp_path / name, "--jobs", 1, "--format", "pdmc")
        assert (outcome.status, outcome.err) == (0, "")
        monkeypatch.setattr("wearmap_studies.study1.figures.draw", lambda *_: [])  # Once is enough.
    assert "(simulated data)" in outcome.out

    tables = sorted((tmp_path / "first").glob("*.csv"))
    assert {"table1", "annotations", "online", "alpha", "prediction"} <= {t.stem for t in tables}
    for table in tables:
        assert table.read_bytes() == (tmp_path / "second" / table.name).read_bytes()
        assert "simulated" in table.read_text("utf-8")
    figures = {each.name for each in (tmp_path / "first" / "figures").iterdir()}
    assert {"user_1_paper_figure13.png", "user_1_paper_before.pdf"} <= figures


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["3"], "Choose from 1, 2, accuracy"),
        (["1", "--peers"], "--peers is for study accuracy"),
        (["speed", "--rate", "5"], "The reading flags are for study 1, 2, challenge"),
        (["2", "--data", "nowhere"], "does not exist"),
        (["1", "--jobs", "0"], "jobs must be at least 1"),
        (["1", "--scheduler", "tcp://127.0.0.1:0"], "--scheduler needs --data"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(cli, tmp_path, arguments, message):
    outcome = cli("study", *arguments, "--out", tmp_path / "new" / "out")
    assert outcome.status == 2
    assert message in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_a_fault_in_wearmap_does_not_pass_for_a_lack_of_data(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("wearmap_studies.study1.discover", lambda *_, **__: 1 / 0)
    outcome = cli("study", 1, "--out", tmp_path, "--jobs", 1, "--format", "pdmc")
    assert outcome.status == 1
    assert "ZeroDivisionError" in outcome.err
