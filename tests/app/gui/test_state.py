"""The logic under the window, without Qt."""

import queue
import threading
from dataclasses import replace
from datetime import datetime

import networkx as nx
import numpy as np
import pytest

from wearmap.export.graph_layout import lay_out
from wearmap.recording import Recording
from wearmap_app.gui.state.clock import Clock
from wearmap_app.gui.state.events import Value, set_together, watch
from wearmap_app.gui.state.growing import GrowingTable
from wearmap_app.gui.state.lanes import Lane
from wearmap_app.gui.state.request import Source
from wearmap_app.gui.state.summary import without_flags
from wearmap_app.gui.state.timeline import Timeline
from wearmap_app.gui.state.traces import Traces


def test_a_watcher_hears_once_of_values_that_change_together():
    first, second, heard = Value(1), Value(2), []
    watch(lambda: heard.append(first.now + second.now), first, second)
    set_together({first: 10, second: 20})
    first.set(10)
    assert heard == [3, 30]


def test_a_late_result_of_an_old_request_is_dropped():
    posted, delivered = queue.SimpleQueue(), []
    begun, released = threading.Event(), threading.Event()
    lane = Lane(posted.put, pytest.fail)
    lane.start("old", lambda job: (begun.set(), released.wait(), "old")[-1], delivered.append)
    begun.wait()
    lane.start("new", lambda job: "new", delivered.append)
    posted.get()()
    released.set()
    posted.get()()
    lane.close()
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


def test_ticks_fall_on_round_clock_times_and_midnight_shows_the_date():
    recording = Recording.from_array(np.zeros(180), rate_hz=1 / 60)
    clock = Clock.of(replace(recording, start=datetime(2024, 3, 2, 22, 30)))
    assert clock.ticks(0, 10_800, most=4) == [(1800, "23:00"), (5400, "3 Mar"), (9000, "01:00")]
    assert Clock.of(recording).spell(3725) == "1:02:05"


def test_a_single_spike_shows_at_any_zoom_and_missing_readings_do_not_spread():
    samples = np.ones(200_000)
    samples[123_456], samples[::7] = 9, np.nan
    envelope = Traces.of(Recording.from_array(samples, 1)).envelope(0, 200_000, 100, slice(1))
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


def test_advice_names_the_fields_and_keeps_the_flags_that_have_none():
    advice = "Give --rate HZ, a lower --k or --time-column for a--map.csv, or --encoding."
    assert without_flags(advice) == (
        "Give “Rate”, a lower “k” or “Time column” for a--map.csv, or --encoding."
    )


def test_labels_stay_by_their_arrows_in_a_graph_of_separate_parts():
    graph = nx.DiGraph()
    graph.add_nodes_from(range(5), share=0.2)
    graph.add_edges_from([(0, 1), (1, 0), (1, 2), (3, 4), (4, 3)], probability=0.2)
    assert all(np.hypot(*(e.curve - e.label_at).T).min() < 25 for e in lay_out(graph).edges)
