import json

import polars as pl
import pytest

from wearmap_studies.judging import claim, clearly_above, mean_within
from wearmap_studies.results import Claim, Finding, Report, Section, Spread, Table
from wearmap_studies.sources import LeftOut
from wearmap_studies.writing import write_report

HOSTILE = "=<script>alert(1)</script>"


def lines(**columns):
    size = len(next(iter(columns.values())))
    common = {"data_set": ["A"] * size, "method": ["paper"] * size, "recording": list("xyz"[:size])}
    return pl.DataFrame(common | columns)


def test_a_spread_gives_the_mean_the_deviation_and_the_range():
    assert f"{Spread.of([1, None, 3, 5]):.1f}" == "3.0 ± 2.0 (1.0 to 5.0)"
    assert f"{Spread.of([2]):.1f}" == "2.0"
    assert f"{Spread.of([]):.1f}" == "-"


@pytest.mark.parametrize(("most", "held"), [(5, True), (4.9, False)])
def test_short_recordings_do_not_decide_a_claim(most, held):
    measured = lines(n=[4, 6, 99], counts=[True, True, False])
    (finding,) = claim("", "", measured, mean_within("n", 0, most, ".0f")).findings
    assert finding == Finding("A (2), paper", "5 ± 1 (4 to 6)", held)


def test_short_recordings_alone_give_a_figure_but_no_verdict():
    (finding,) = claim("", "", lines(n=[4], counts=[False]), mean_within("n", 0, 9, ".0f")).findings
    assert (finding.figure, finding.held) == ("4", None)


def test_a_claim_without_its_measurements_is_not_run():
    assert claim("", "", lines(n=[None]), mean_within("n", 0, 9, ""), "n").findings == ()


@pytest.mark.parametrize(
    ("higher", "verdict"), [([2, 3, 4], True), ([1, 2, 3], False), ([0, 0], False), ([9], None)]
)
def test_a_difference_is_clear_only_outside_its_confidence_interval(higher, verdict):
    assert clearly_above(pl.Series(higher), pl.Series([0] * len(higher))) is verdict


@pytest.mark.parametrize(
    ("simulated", "verdicts"),
    [
        (False, ["held", "did not hold", "not run"]),
        (True, ["simulated: rule met", "simulated: rule not met", "not run"]),
    ],
)
def test_simulated_data_is_marked_everywhere_and_bears_no_claim_out(tmp_path, simulated, verdicts):
    findings = Finding("a", "1", True), Finding("b", "0.123 s", False, timed=True)
    claims = Claim("first", "rule", findings), Claim("second", "rule")
    section = Section("", "", claims, (Table("t", "", lines(n=[1])),), simulated=simulated)
    write_report(Report("Title", "", (section,), {"seed": 7}), tmp_path)

    saved = pl.read_csv(tmp_path / "claims.csv")
    assert saved["verdict"].to_list() == verdicts
    assert saved["figure"].to_list()[:2] == ["1", "a timing"]
    assert ("simulated" in (tmp_path / "t.csv").read_text()) == simulated
    assert ("Simulated data" in (tmp_path / "report.html").read_text("utf-8")) == simulated
    record = json.loads((tmp_path / "run.json").read_text())
    assert (record["simulated"], record["settings"]) == (simulated, {"seed": 7})
    assert "numpy" in record["versions"]


def test_a_users_text_stays_text(tmp_path):
    section = Section("", tables=(Table("t", "", pl.DataFrame({"name": [HOSTILE]})),))
    write_report(Report("", "", (section,), left_out=(LeftOut(HOSTILE, HOSTILE),)), tmp_path)
    assert "<script>" not in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "t.csv").read_text() == f"name\n'{HOSTILE}\n"
