import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from wearmap import Recording, discover
from wearmap.export import plots
from wearmap.export.drawing import Areas, Text, save_drawing, text_width_pt, to_svg
from wearmap.export.figures import draw_on, save_figure, to_figure
from wearmap.export.gallery import result_plots
from wearmap.export.graph import transition_graph
from wearmap.export.plots.signals import summarise_columns
from wearmap.export.report import notebook_html, write_report
from wearmap.simulation import simulate_day

AWKWARD = "_<b>$x^2$ & a name that goes on for far longer than any line of any figure has room for"


@pytest.fixture(scope="module")
def days():
    recording = replace(simulate_day(hours=72), units={"heat_flux": "W/m²"})
    return discover(recording, method="temporal").renamed({0: "asleep", 1: AWKWARD})


def words(drawing):
    return [each.text for each in drawing.on_page() if isinstance(each, Text)]


def test_only_the_plots_that_apply_are_drawn(found, days):
    assert {"timeline", "clusters"} <= result_plots(found).keys()
    assert result_plots(found).keys() ^ result_plots(days).keys() == {
        "actogram",
        "timeline",
        "clusters",
    }


def test_the_report_opens_with_the_days_and_has_no_section_of_another_method(days, tmp_path):
    write_report(days, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    order = [page.index(each) for each in ("The actogram", ">Profiles", ">Signals", ">Prediction")]
    assert order == sorted(order)
    assert "elimination" not in page
    assert "alpha" not in page


def test_a_notebook_shows_the_days_and_keeps_names_as_text(days):
    html = notebook_html(days)
    assert (html.count("<img"), "_&lt;b&gt;" in html, "_<b>" in html) == (1, True, False)


def test_every_plot_is_valid_svg_with_its_words_on_the_page(days):
    for name, drawing in result_plots(days).items():
        assert "Simulated data" in "".join(ET.fromstring(to_svg(drawing)).itertext()), name
        for text in (each for each in drawing.on_page() if isinstance(each, Text)):
            width = text_width_pt(text.text, text.size)
            left = text.x - width * {"left": 0, "center": 0.5, "right": 1}[text.align]
            assert -1 < left < drawing.width - width + 1, (name, text)
            assert 0 < text.y < drawing.height, (name, text)


def test_the_actogram_colours_each_moment_by_its_context(days, tmp_path):
    (labelling,) = days.labellings
    drawing = plots.actogram_plot(labelling, days.context_map)
    save_drawing(drawing, tmp_path / "direct.png", dpi=144)
    save_figure(to_figure(drawing), tmp_path / "matplotlib.png", dpi=144)
    stays = labelling.stays[labelling.stays.duration_s > 3600]
    day, hour = np.divmod(7 + (stays.start_s + 1000) / 3600, 24)
    pixels = 2 * drawing.panels[0].to_page(np.column_stack([hour, day]))
    expected = [days.context_map.context(each).colour for each in stays.labels]
    for name in ("direct.png", "matplotlib.png"):
        with Image.open(tmp_path / name) as image:
            seen = [bytes(image.getpixel(tuple(each))[:3]).hex() for each in pixels.astype(int)]
        assert [f"#{each.upper()}" for each in seen] == expected


def test_signals_have_units_and_legends(days):
    shown = words(plots.signals_plot(*days.labellings, days.context_map))
    assert {"heat flux (W/m²)", "longitudinal", "transverse", "0: asleep", "5 Mar"} <= set(shown)


def test_a_fast_signal_is_summarised_and_a_gap_stays_empty():
    square = Recording.from_array(np.tile([0.0, 0.0, 4.0], 30_000), 100)
    time_s = square.time_s + 900 * (square.time_s >= 450)
    recording = replace(square, time_s=time_s, breaks=np.array([45_000]))
    times, ((low, mean, high),) = summarise_columns(recording, recording.channels)
    gap = (times > 453) & (times < 1347)
    assert gap.any()
    assert np.isnan(mean[gap]).all()
    assert (np.nanmax(low), np.nanmin(high)) == (0, 4)
    assert np.nanmean(mean) == pytest.approx(4 / 3, abs=0.05)


def test_arrows_count_changes_where_probabilities_are_tiny(days):
    stays = days.labellings[0].stays
    graph = transition_graph(days.context_map, stays=[stays])
    counts = {(a, b): n for a, b, n in graph.edges.data("count") if n}
    assert sum(counts.values()) == len(stays) - 1
    shown = words(plots.graph_plot(graph))
    assert {"asleep", str(max(counts.values()))} <= set(shown)
    assert not any(each.startswith("0.") for each in shown)
    assert "1.00" in words(plots.graph_plot(transition_graph(days.context_map, exits=True)))


def test_a_timeline_takes_a_users_axes_in_the_recordings_seconds(days):
    axes = Figure().subplots()
    drawing = plots.timeline_plot(*days.labellings, days.context_map)
    assert draw_on(drawing, axes) is axes
    axes.figure.draw_without_rendering()
    assert axes.get_xlim() == (0, 72 * 3600)
    assert axes.get_yticklabels()[0].get_text() == "0: asleep"
    assert len(axes.collections) > sum(isinstance(e, Areas) for e in drawing.panels[0].shapes) > 5


def test_a_plot_of_several_panels_is_fitted_into_a_users_axes(found):
    left, right = Figure().subplots(1, 2)
    draw_on(plots.map_plot(found.context_map), left)
    assert "Contexts" in [each.get_text() for each in left.texts]
    assert (left.figure.axes, len(right.collections)) == ([left, right], 0)


def test_a_pdf_has_the_width_of_two_columns_and_real_fonts(days, tmp_path):
    save_drawing(plots.profiles_plot(days.contexts, days.profiles), tmp_path / "profiles.pdf")
    content = (tmp_path / "profiles.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 510" in content
    assert b"/Type3" not in content
