import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pygraphviz
import pytest
from PIL import Image
from scipy.spatial.distance import cdist

from wearmap import SettingError
from wearmap.export.graph import legible, transition_graph
from wearmap.export.graph_files import to_dot, write_graph
from wearmap.export.graph_layout import lay_out
from wearmap.export.graph_loops import with_clear_loops
from wearmap.export.graph_shapes import GraphLayout, PlacedEdge, PlacedNode

AWKWARD = '<b>"a"</b> \\N $x$ &lt;'


@pytest.fixture(scope="module")
def named(found):
    return found.renamed({0: AWKWARD}).graph()


def test_the_edges_are_the_retrained_markov_model(found):
    matrix = nx.to_numpy_array(found.graph(), weight="probability")
    assert matrix == pytest.approx(found.context_map.transitions)


def test_exits_have_no_loops_and_sum_to_one(found):
    graph = found.graph(exits=True)
    assert nx.number_of_selfloops(graph) == 0
    assert {round(total, 9) for _, total in graph.out_degree(weight="probability")} <= {0, 1}


def test_transient_clusters_are_marked_before_elimination(found):
    learnt = found.with_abstraction(alpha=0.7).context_map
    graph = transition_graph(learnt, before=True)
    marked = [node for node, transient in graph.nodes.data("transient") if transient]
    assert marked == learnt.reduction.eliminated.tolist() != []


def test_a_threshold_leaves_out_exactly_the_rarer_edges(found):
    graph = legible(transition_graph(found.context_map, min_probability=0.05))
    assert set(graph.edges) == {
        (a, b) for a, b, p in found.graph().edges.data("probability") if p >= 0.05
    }


def test_nodes_grow_with_their_share_and_do_not_overlap(found):
    nodes = lay_out(found.graph()).nodes
    assert [each.radius for each in nodes] == sorted((each.radius for each in nodes), reverse=True)
    for at, a in enumerate(nodes):
        assert all(abs(complex(a.x - b.x, a.y - b.y)) > a.radius + b.radius for b in nodes[:at])


def test_a_loop_that_an_arrow_crosses_turns_away_from_it():
    def edge(target, *curve):
        return PlacedEdge(0, target, np.array(curve), np.array(curve[1:]), 1, "0.50", curve[2])

    loop = edge(0, (44.0, 60.0), (42.0, 75.0), (50.0, 85.0), (56.0, 60.0))
    upwards = edge(1, (50.0, 62.0), (50.0, 90.0), (50.0, 120.0), (50.0, 138.0))
    nodes = PlacedNode(0, 50, 50, 12), PlacedNode(1, 50, 150, 12)
    alone = with_clear_loops(GraphLayout(100, 170, nodes, (loop,)))
    assert alone.edges[0].label_at == pytest.approx(loop.label_at)
    turned, straight = with_clear_loops(GraphLayout(100, 170, nodes, (loop, upwards))).edges
    assert cdist(turned.points(), straight.points()).min() > 4


def test_a_name_stays_text_in_svg(named, tmp_path):
    write_graph(named, tmp_path / "graph.svg")
    texts = list(ET.parse(tmp_path / "graph.svg").getroot().itertext())
    assert any(AWKWARD in each for each in texts)
    assert any("Simulated data" in each for each in texts)


def test_a_name_stays_text_in_graphml(named, tmp_path):
    write_graph(named, tmp_path / "graph.graphml")
    assert nx.read_graphml(tmp_path / "graph.graphml").nodes["0"]["label"] == AWKWARD


def test_a_name_stays_text_when_graphviz_draws_the_dot(named):
    drawn = pygraphviz.AGraph(string=to_dot(named)).draw(format="svg", prog="dot")
    assert any(AWKWARD in each for each in ET.fromstring(drawn).itertext())


def test_pictures_need_no_graphviz_and_make_no_noise(named, tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("PATH", "")
    widths = []
    for dpi in (50, 100):
        write_graph(named, tmp_path / "graph.png", dpi)
        with Image.open(tmp_path / "graph.png") as picture:
            widths.append(picture.width)
    write_graph(named, tmp_path / "graph.pdf")
    assert widths[1] == pytest.approx(2 * widths[0], abs=2)
    assert (tmp_path / "graph.pdf").read_bytes().startswith(b"%PDF")
    assert capfd.readouterr() == ("", "")


def test_an_unknown_suffix_is_refused(named, tmp_path):
    with pytest.raises(SettingError, match=r"graph\.jpg\. Use \.svg"):
        write_graph(named, tmp_path / "graph.jpg")
