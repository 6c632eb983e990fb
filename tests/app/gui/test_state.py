"""The logic under the window, without a window."""

import queue
import threading
from dataclasses import replace
from datetime import datetime

import networkx as nx
import numpy as np
import pytest

from wearmap.export.graph_layout import lay_out
from wearmap.recording import Recording
from wearmap_app.gui.plots.axes import ClockAxis
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.errors import without_flags
from wearmap_app.gui.state.events import Value, set_together, watch
from wearmap_app.gui.state.growing import GrowingTable
from wearmap_app.gui.state.request import Source
from wearmap_app.gui.state.timeline import Timeline
from wearmap_app.gui.state.traces import Traces
from wearmap_app.gui.state.workers import Worker


def test_a_watcher_hears_once_of_values_that_change_together():
    first, second, heard = Value(1), Value(2), []
    watch(lambda: heard.append(first.now + second.now), first, second)
    set_together({first: 10, second: 20})
    first.set(10)
    assert heard == [3, 30]


def test_a_late_result_of_an_old_request_is_dropped():
    posted, delivered = queue.SimpleQueue(), []
    begun, released = threading.Event(), threading.Event()
    worker = Worker(posted.put, pytest.fail)
    worker.start("old", lambda job: (begun.set(), released.wait(), "old")[-1], delivered.append)
    begun.wait()
    worker.start("new", lambda job: "new", delivered.append)
    posted.get()()
    released.set()
    posted.get()()
    worker.close()
    assert delivered == ["new"]


def test_playing_scrolls_once_the_cursor_nears_the_edge_and_stops_at_the_end():
    timeline = Timeline()
    timeline.reset(100, rate_hz=10)
    timeline.show(0, 10)
    timeline.play(True)
    timeline.advance(8)
    assert timeline.span_s.now == (0, 10)
    timeline.advance(2)
    assert timeline.span_s.now == (2, 12)
    timeline.advance(500)
    assert (timeline.cursor_s.now, timeline.span_s.now) == (100, (90, 100))
    assert not timeline.playing.now


def test_ticks_fall_on_round_clock_times_and_midnight_shows_the_date(qapp):
    recording = Recording.from_array(np.zeros(180), rate_hz=1 / 60)
    clock = Clock.of(replace(recording, start=datetime(2024, 3, 2, 22, 30)))
    axis = ClockAxis()
    axis.set_clock(clock)
    ((step_s, times_s),) = axis.tickValues(0, 10_800, size=360)
    ticks = dict(zip(times_s, axis.tickStrings(times_s, 1, step_s), strict=True))
    assert {t: text for t, text in ticks.items() if 0 <= t <= 10_800} == {
        1800: "23:00",
        5400: "3 Mar",
        9000: "01:00",
    }
    assert Clock.of(recording).format_time(3725) == "1:02:05"


def test_a_single_spike_shows_at_any_zoom_and_missing_readings_do_not_spread():
    samples = np.ones(200_000)
    samples[123_456], samples[::7] = 9, np.nan
    envelope = Traces.of(Recording.from_array(samples, 1)).envelope(0, 200_000, 100, [0])
    assert len(envelope.time_s) == 100
    assert np.flatnonzero(envelope.highs == 9).tolist() == [61]
    np.testing.assert_allclose(envelope.means, 1, atol=0.01)


def test_a_growing_table_whose_clock_is_set_back_gets_a_break(tmp_path):
    table = GrowingTable(Source(tmp_path / "live.csv"))
    table.feed(b"time_s,x\n100,1\n101,2\n102,4\n103,3\n")
    table.take()
    table.feed(b"50,5\n51,6\n")
    chunk, recording = table.take()
    assert chunk.samples.ravel().tolist() == [5, 6]
    assert (recording.time_s.tolist(), recording.breaks.tolist()) == ([0, 1, 2, 3, 4, 5], [4])


@pytest.mark.parametrize(
    ("advice", "in_the_window"),
    [
        (
            "Give --rate HZ or a lower --k for a--map.csv.",
            "Give “Rate” or a lower “Clusters k” for a--map.csv.",
        ),
        ("No text. Name its --encoding.", "No text. Name its “Encoding”."),
        ("Short stays. Use --method temporal.", "Short stays. Use the temporal method."),
        ("Out of memory. Try fewer --jobs.", "Out of memory."),
        ("No tree. Fit one with wearmap discover --method temporal.", "No tree."),
        ("Cannot read data/--old.csv.", "Cannot read data/--old.csv."),
    ],
)
def test_advice_names_the_windows_controls_and_never_a_flag(advice, in_the_window):
    assert without_flags(advice) == in_the_window


def test_labels_stay_by_their_arrows_in_a_graph_of_separate_parts():
    graph = nx.DiGraph()
    graph.add_nodes_from(range(5), share=0.2)
    graph.add_edges_from([(0, 1), (1, 0), (1, 2), (3, 4), (4, 3)], probability=0.2)
    assert all(np.hypot(*(e.curve - e.label_at).T).min() < 25 for e in lay_out(graph).edges)
