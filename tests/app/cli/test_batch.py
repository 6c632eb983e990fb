import os
import subprocess
import sys
import time

import numpy as np
import polars as pl
import pytest

from wearmap.simulation import simulate, simulate_day

QUICK = "--no-report", "--map", "6x6"


def write_day(path, seed):
    day = simulate_day(4, seed)
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = dict(zip(day.channels, day.samples.T, strict=True))
    labels = np.array(day.track().names)[day.track().codes]
    pl.DataFrame({"time_s": day.time_s, **columns, "simulated_label": labels}).write_csv(path)


def results(out):
    """Every file, but for those that hold timings."""
    files = (each for each in out.rglob("*") if each.is_file())
    return {each.relative_to(out): each.suffix == ".csv" and each.read_bytes() for each in files}


@pytest.fixture
def data(tmp_path):
    for seed, name in enumerate(("ann/day.csv", "bob/day.csv", "cy.csv")):
        write_day(tmp_path / "data" / name, seed)
    return tmp_path / "data"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def batch(cli, data, out):
    def run(*arguments, paths=(data,), out=out):
        return cli("batch", *paths, "--out", out, "--jobs", 1, *QUICK, *arguments)

    return run


def test_each_recording_gets_what_discover_gives_it(batch, cli, data, out, tmp_path):
    assert batch("--alpha", 0.5).status == 0
    cohort = pl.read_csv(out / "cohort.csv")
    assert cohort["folder"].to_list() == ["ann_day", "bob_day", "cy"]
    assert cohort["n_rows"].to_list() == [240] * 3

    cli("discover", data / "bob" / "day.csv", "--out", tmp_path / "one", *QUICK, "--alpha", 0.5)
    alone = (tmp_path / "one" / "labels.csv").read_bytes()
    assert (out / "bob_day" / "labels.csv").read_bytes() == alone


def test_bad_recordings_are_listed_while_the_rest_go_on(batch, data, out):
    (data / "empty.csv").touch()
    (data / "short.csv").write_text("time_s,a\n0,1.5\n1,2.5\n2,0.5\n")
    (data / "torn.zip").write_bytes(b"PK\x03\x04 and no more")
    outcome = batch(paths=[data, data / "absent.csv"])

    assert outcome.status == 1
    assert "3 fitted, 0 skipped as finished, 4 failed" in outcome.out
    failed = pl.read_csv(out / "cohort.csv").filter(status="failed")
    causes = dict(failed.select("recording", "cause").rows())
    expected = {"empty": "empty", "short": "3 rows", "torn.zip": "damaged", "absent.csv": "exist"}
    for name, words in expected.items():
        assert words in causes[name]
    assert all(cause in outcome.err for cause in causes.values())


def test_a_reader_that_crashes_while_listing_costs_one_line(batch, data, out, monkeypatch):
    def crash_on_cy(place, format, options):
        from wearmap_studies.sources import list_place  # The worker's, which is not patched.

        return os._exit(1) if place.name == "cy.csv" else list_place(place, format, options)

    monkeypatch.setattr("wearmap_studies.sources.list_place", crash_on_cy)
    assert "2 fitted, 0 skipped as finished, 1 failed" in batch().out
    (failed,) = pl.read_csv(out / "cohort.csv").filter(status="failed").to_dicts()
    assert (failed["recording"], failed["cause"][:19]) == ("cy.csv", "Its process crashed")


def test_a_second_run_fits_only_what_has_changed(batch, data, out):
    batch()
    first, written = results(out), (out / "cy" / "labels.csv").stat().st_mtime_ns
    assert "0 fitted, 3 skipped" in batch().out
    assert results(out) == first

    write_day(data / "ann" / "day.csv", seed=9)
    (out / "bob_day" / "segments.csv").write_text("cut short")
    assert "2 fitted, 1 skipped" in batch().out
    assert (out / "cy" / "labels.csv").stat().st_mtime_ns == written

    (data / "cy.csv").write_text((data / "cy.csv").read_text().replace("desk work", "chess"))
    (out / "bob_day" / "finished.json").write_text("[")
    assert "2 fitted, 1 skipped" in batch().out
    assert "3 fitted, 0 skipped" in batch("--seed", 1).out


def test_a_refit_removes_its_own_outdated_report_and_nothing_else(batch, cli, data, out):
    cli("batch", data / "cy.csv", "--out", out, "--jobs", 1, "--map", "4x4")
    assert (out / "cy" / "report.html").exists()
    assert 'href="cy/report.html"' in (out / "report.html").read_text("utf-8")
    (out / "cy" / "mine.txt").touch()
    batch()
    assert not (out / "cy" / "report.html").exists()
    assert (out / "cy" / "mine.txt").exists()


@pytest.mark.parametrize("pattern", ["", "*", "**/*.csv"])
def test_results_inside_the_input_are_never_taken_for_recordings(batch, data, pattern):
    paths = [data / pattern, data / "cy.csv"]
    assert "3 fitted, 0 skipped as finished, 0 failed" in batch(paths=paths, out=data / "o").out
    assert "0 fitted, 3 skipped as finished, 0 failed" in batch(paths=paths, out=data / "o").out


def test_a_table_among_a_data_sets_files_is_a_recording_of_its_own(batch, data, out):
    simulate("mmash", data / "ann", hours=1)
    (data / "ann" / "day.csv").rename(data / "ann" / "simulated_user_1" / "day.csv")
    assert batch(paths=[data / "ann"]).status == 0
    cohort = pl.read_csv(out / "cohort.csv")
    assert cohort["recording"].to_list() == ["simulated_user_1", "day"]
    assert "day.csv" not in (cohort["notes"][0] or "")


def test_nothing_to_do_or_nowhere_to_write_is_bad_usage(batch, data, out):
    assert "no recording to work on" in batch(paths=[data / "*.tsv"]).err
    assert "both the input and --out" in batch(out=data).err
    assert batch(out=data / "cy.csv").status == 2
    assert not out.exists()


@pytest.mark.skipif(os.name != "posix", reason="needs kill -9")
def test_a_batch_killed_halfway_resumes_to_the_same_result(batch, data, out, tmp_path):
    for seed in range(15):
        write_day(data / f"more{seed}.csv", seed)
    program = "from wearmap_app.cli.main import main; main()"
    command = [sys.executable, "-c", program, "batch", data, "--out", out, "--jobs", "1", *QUICK]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (out / "cy" / "finished.json").exists():
            time.sleep(0.002)
        process.kill()
    assert not (out / "cohort.csv").exists()

    assert " 0 skipped" not in batch().out
    batch(out=tmp_path / "unbroken")
    assert results(out) == results(tmp_path / "unbroken")


def local_cluster(n_workers, folder):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        processes=False,
        n_workers=n_workers,
        threads_per_worker=2,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=folder,
    )


def test_dask_gives_the_same_results_as_a_local_run(batch, cli, data, out, tmp_path):
    with local_cluster(1, tmp_path / "dask") as cluster:
        outcome = cli("batch", data, "--out", out, *QUICK, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 3
    assert outcome.status == 0
    batch(out=tmp_path / "local")
    assert results(out) == results(tmp_path / "local")


def test_a_cluster_without_workers_is_refused(batch, tmp_path, monkeypatch):
    monkeypatch.setattr("wearmap_studies.runner._FIRST_WORKER_S", 0.1)
    with local_cluster(0, tmp_path / "dask") as cluster:
        outcome = batch("--scheduler", cluster.scheduler_address)
    assert outcome.status == 2
    assert "has no worker" in outcome.err
