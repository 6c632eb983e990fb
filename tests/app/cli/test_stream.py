import errno
import io
import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

import wearmap
from wearmap import ContextStream
from wearmap.simulation import simulate, simulate_day
from wearmap_app.cli import terminal
from wearmap_app.cli.streaming.locking import locked

SMALL = ("--map", "6x7", "--buffer", "2h")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture
def stream(cli, monkeypatch):
    """Run `wearmap stream` in this process, with `text` on standard input."""

    def run(*arguments, text=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return cli("stream", *SMALL, *arguments)

    return run


@pytest.fixture(scope="module")
def lines(day_csv):
    return day_csv.read_text().splitlines(keepends=True)


@contextmanager
def started(*arguments):
    command = [sys.executable, "-m", "wearmap_app", "stream", *SMALL, *map(str, arguments)]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def parsed(outcome):
    return [json.loads(line, parse_constant=pytest.fail) for line in outcome.out.splitlines()]


def test_there_is_a_line_per_row_with_no_context_before_the_first_model(stream, day_csv):
    rows = parsed(stream(day_csv))
    assert [each["time_s"] for each in rows] == list(range(0, 86_400, 60))
    assert {(each["context"], each["generation"], each["distance"]) for each in rows[:120]} == {
        (None, 0, None)
    }
    for each in rows[120:]:
        assert each["generation"] == each["time_s"] // 7200
        assert sum(each["next"].values()) == pytest.approx(1)
        assert each["distance"] >= 0


def test_a_file_and_standard_input_give_the_same_output(stream, day_csv, lines):
    assert stream("-", text="".join(lines)).out == stream(day_csv).out


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
@pytest.mark.parametrize("newest_first", [False, True])
def test_a_file_saved_another_way_gives_the_same_contexts(
    stream, lines, tmp_path, encoding, newest_first
):
    header, *data = lines[:400]
    clean = parsed(stream(text="".join(lines[:400])))
    text = header.replace("heat_flux", "Wärme") + "".join(data[::-1] if newest_first else data)
    (tmp_path / "other.csv").write_text(text.replace(",", ";").replace(".", ","), encoding)
    other = parsed(stream(tmp_path / "other.csv"))
    assert [each["context"] for each in other] == [each["context"] for each in clean]


def test_changes_are_the_rows_whose_context_differs_from_the_last(stream, day_csv):
    runs = groupby(parsed(stream(day_csv)), key=lambda each: each["context"])
    assert parsed(stream(day_csv, "--changes")) == [next(rows) for _, rows in runs]


def test_a_malformed_line_is_skipped_and_counted(stream, lines):
    outcome = stream(text="".join([*lines[:50], "oops\n", *lines[50:300], "1,2,x\n"]))
    assert outcome.out == stream(text="".join(lines[:300])).out
    assert "Skipped line 51" in outcome.err
    assert "skipped in standard input: 2" in outcome.err


@pytest.mark.parametrize("flags", [(), ("--changes",)])
@pytest.mark.parametrize("second", ["the rest", "the rest with a header", "all again"])
def test_a_resumed_run_goes_on_as_an_unbroken_one(stream, lines, tmp_path, second, flags):
    rest = {"the rest": lines[500:], "the rest with a header": lines[:1] + lines[500:]}
    state = ("--state", tmp_path / "state", *flags)
    first = stream(*state, text="".join(lines[:500]))
    then = stream(*state, text="".join(rest.get(second, lines)))
    assert first.out + then.out == stream(*flags, text="".join(lines)).out


def test_input_that_was_taken_before_is_taken_again_only_on_request(stream, lines, tmp_path):
    state, text = ("--state", tmp_path / "state"), "".join(lines[:200])
    stream(*state, text=text)
    again = stream(*state, text=text)
    assert (again.status, again.out) == (0, "")
    assert "Passed over 199 samples" in again.err
    edited = stream(*state, text="".join(lines[:100] + lines[101:300]))
    assert (edited.status, edited.out) == (2, "")
    assert "--replay" in edited.err
    assert len(parsed(stream(*state, "--replay", text=text))) == 199


def test_a_shorter_input_that_only_begins_alike_is_refused(stream, lines, tmp_path):
    state = ("--state", tmp_path / "state")
    stream(*state, text="".join(lines[:100]))
    other = stream(*state, text="".join(lines[:40] + lines[200:220]))
    assert (other.status, other.out) == (2, "")
    assert "ends after 59 of its 99 samples. Add --replay" in other.err


@pytest.mark.parametrize("n_missing", [3, 30])
def test_a_half_written_last_line_is_taken_once_it_is_whole(stream, lines, tmp_path, n_missing):
    log, state = tmp_path / "log.csv", ("--state", tmp_path / "state")
    log.write_text("".join(lines[:50])[:-n_missing])
    first = stream(log, *state)
    log.write_text("".join(lines[:60]))
    assert first.out + stream(log, *state).out == stream(log).out
    assert "may be half written" in first.err


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_what_a_closed_pipe_lost_is_printed_by_the_next_run(
    stream, lines, tmp_path, monkeypatch, code
):
    class Head(io.StringIO):
        def write(self, text):
            if self.tell():
                raise OSError(code, "The pipe is closed")
            return super().write(text)

    state, text = ("--state", tmp_path / "state"), "".join(lines[:300])
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Head())
        patch.setattr(terminal, "abandon_output", lambda: None)
        assert stream(*state, text=text).status == 0
    assert stream(*state, text=text).out == stream(text=text).out
    assert stream(*state, text=text).out == ""


def test_a_state_that_is_in_use_is_refused_also_through_a_link(stream, lines, tmp_path):
    state, text = tmp_path / "state", "".join(lines[:9])
    (tmp_path / "link").symlink_to(state)
    with locked(state):
        assert "Another stream is using" in stream("--state", tmp_path / "link", text=text).err
    assert stream("--state", tmp_path / "link", text=text).status == 0
    assert sorted(each.name for each in tmp_path.iterdir()) == ["link", "state"]


@pytest.mark.parametrize("how", ["renamed", "emptied"])
def test_a_rotated_log_needs_no_header_and_a_restart_goes_on_in_it(
    stream, lines, tmp_path, monkeypatch, how
):
    def rotate():
        if how == "renamed":
            log.rename(tmp_path / "log.old")
        log.write_text("".join(lines[11:31]))

    def follow(*steps):
        """Take a step each time that the stream waits, and then press Ctrl-C."""
        left = [*steps, lambda: signal.raise_signal(signal.SIGINT)]
        monkeypatch.setattr(time, "sleep", lambda seconds: left.pop(0)())
        outcome = stream(log, "--follow", "--state", tmp_path / "state")
        assert outcome.status == 0
        return [each["time_s"] // 60 for each in parsed(outcome)]

    log = tmp_path / "log.csv"
    log.write_text("".join(lines[:11]))
    assert follow(rotate) == list(range(30))
    log.write_text("".join(lines[11:36]))
    assert follow() == list(range(30, 35))


def test_the_lines_of_the_temporal_method_tell_of_each_new_id(stream, lines):
    flags, text = ("--method", "temporal"), "".join(lines[:700])
    rows, alive = parsed(stream(*flags, text=text)), {None}
    for each in rows:
        alive = (alive | set(each.get("born", ()))) - set(map(int, each.get("merged", ())))
        assert each["context"] in alive
    assert len(alive) > 2
    assert rows[30]["context"] == 0
    assert rows[-1]["in_30_min"].keys() <= set(map(str, alive))
    events = [each for each in rows if each.keys() & {"born", "merged"}]
    changes = parsed(stream(*flags, "--changes", text=text))
    assert [each for each in changes if each in events] == events


def test_the_long_layout_through_a_pipe_gives_what_the_wide_one_does(stream, lines):
    names, *rows = (line.strip().split(",") for line in lines[:200])
    cells = (zip(names[1:], row[1:], [row[0]] * len(row), strict=False) for row in rows)
    long = "".join(f"{at},{name},{value}\n" for row in cells for name, value, at in row)
    assert stream(text="time_s,sensor,value\n" + long).out == stream(text="".join(lines[:200])).out


def test_a_saved_model_labels_from_the_first_row_under_its_names(stream, found, day_csv, tmp_path):
    found.renamed({0: 'my "own"'}).model.save(tmp_path / "model.npz")
    rows = parsed(stream(day_csv, "--model", tmp_path / "model.npz"))
    assert [each["context"] for each in rows[:120]] == found.labels[:120].tolist()
    assert {each["name"] for each in rows if each["context"] == 0} == {'my "own"'}


def test_a_spectral_model_does_not_guess_the_rate_of_untimed_lines(stream, tmp_path):
    samples = np.random.default_rng(0).normal(size=3000)
    recording = wearmap.Recording.from_array(samples, 50, channels=["acc"])
    wearmap.discover(recording).model.save(tmp_path / "model.npz")
    model, text = ("--model", tmp_path / "model.npz"), "acc\n" + "\n".join(map(str, samples[:500]))
    assert "--rate" in stream(*model, text=text).err
    assert parsed(stream(*model, "--rate", 50, text=text))[0]["time_s"] == pytest.approx(8, abs=0.1)


def test_a_data_set_in_its_own_layout_can_be_streamed(stream, tmp_path):
    path = simulate("pamap2", tmp_path / "subject101.dat", hours=0.02)
    outcome = stream(path, "--buffer", "20s", "--channels", "hand_acc*")
    assert parsed(outcome)[-1]["generation"] >= 2
    assert "Simulated data" in outcome.err


def test_other_channels_and_a_damaged_state_are_refused_and_left_alone(stream, lines, tmp_path):
    state = tmp_path / "state.npz"
    stream("--state", state, text="".join(lines[:50]))
    whole = state.read_bytes()
    outcome = stream("--state", state, text="".join(lines[:50]).replace("heat_flux", "hr"))
    assert (outcome.status, state.read_bytes()) == (2, whole)
    assert "heat_flux" in outcome.err

    state.write_bytes(whole[:-100])
    outcome = stream("--state", state, text="".join(lines[:50]))
    assert (outcome.status, state.read_bytes()) == (2, whole[:-100])
    assert "damaged" in outcome.err


def test_empty_input_is_refused(stream):
    assert stream().err == "error: The input holds no samples.\n"


def test_speed_paces_the_replay(stream, lines, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(time, "sleep", lambda seconds: clock.insert(0, clock[0] + seconds))
    paced = stream("--speed", 600, text="".join(lines[:102]))
    assert clock[0] == pytest.approx(100 * 60 / 600, abs=0.01)
    assert paced.out == stream(text="".join(lines[:102])).out


@posix_only
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_rows_come_at_once_and_a_signal_ends_cleanly(lines, tmp_path, ending):
    with started("--state", tmp_path / "state") as process:
        for first, stop in ((0, 10), (10, 11)):
            process.stdin.write("".join(lines[first:stop]))
            process.stdin.flush()
            latest = [process.stdout.readline() for _ in range(max(first, 1), stop)][-1]
        assert json.loads(latest)["time_s"] == 540
        process.send_signal(ending)
        assert (process.wait(60), process.stderr.read()) == (0, "")
    assert ContextStream.resume(tmp_path / "state").n_samples == 10


@posix_only
def test_following_takes_a_growing_file_through_a_rotation(lines, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("".join(lines[:11]) + lines[11][:5])
    with started(log, "--follow") as process:
        times = [json.loads(process.stdout.readline())["time_s"] for _ in range(10)]
        with log.open("a") as file:
            file.write(lines[11][5:])
        log.rename(tmp_path / "log.old")
        log.write_text("".join(lines[:1] + lines[12:21]))
        times += [json.loads(process.stdout.readline())["time_s"] for _ in range(10)]
        process.terminate()
        assert process.wait(60) == 0
    assert times == list(range(0, 1200, 60))


@posix_only
def test_a_closed_pipe_ends_cleanly(day_csv):
    with started(day_csv) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait(60) == 0
        assert "Error" not in process.stderr.read()


@pytest.mark.skipif(sys.platform != "linux", reason="writes to /dev/full")
def test_rows_that_a_full_disk_refused_are_not_counted_as_taken(day_csv, tmp_path):
    command = [sys.executable, "-m", "wearmap_app", "stream", day_csv, "--state", tmp_path / "s"]
    with Path("/dev/full").open("w") as full:
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (run.returncode, run.stderr) == (
        2,
        "error: Cannot write the output: the disk is full.\n",
    )
    assert ContextStream.resume(tmp_path / "s").n_samples == 0


@posix_only
def test_after_a_kill_the_state_is_whole_and_the_run_goes_on(stream, as_csv, tmp_path):
    path, state = tmp_path / "days.csv", tmp_path / "state.npz"
    path.write_text(as_csv(simulate_day(hours=72)))
    with started(path, "--state", state, "--speed", 30_000) as process:
        while not (state.exists() and ContextStream.resume(state).generation):
            assert process.stdout.readline()
    assert wearmap.load(state).contexts_
    rest = stream(path, "--state", state).out
    assert rest
    assert stream(path).out.endswith(rest)
