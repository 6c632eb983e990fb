import pytest

from wearmap.simulation import simulate
from wearmap_app.gui.state.growing import GrowingTable
from wearmap_app.gui.state.request import Source


@pytest.mark.parametrize(("layout", "hours"), [("table", 0.01), ("sensewear", 2)])
def test_a_simulated_file_that_is_followed_is_known_as_simulated(tmp_path, layout, hours):
    path = simulate(layout, tmp_path / "live.csv", hours)
    table = GrowingTable(Source(path))
    table.feed(path.read_bytes())
    _, recording = table.take()
    assert recording.simulated
