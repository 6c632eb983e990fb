"""What to analyse when a path is first opened, and the simulated examples."""

from dataclasses import dataclass, replace
from pathlib import Path

from wearmap.errors import ReadError
from wearmap.progress import Progress
from wearmap.readers import list_recordings, preview_table
from wearmap.readers.tables.preview import TablePreview
from wearmap_app.gui.state.request import Request, Source


@dataclass(frozen=True)
class SimulatedExample:
    """Simulated data in the layout of a data set."""

    format: str
    title: str
    description: str
    hours: float | None = None

    def written(self, folder: Path, progress: Progress) -> Path:
        """Its files, which stay in `folder` so that a copied command line finds them."""
        from wearmap.simulation import simulate

        path = folder / f"simulated-{self.format}"
        if path.exists():
            return path
        return simulate(self.format, path, self.hours, progress=progress)


EXAMPLES = (
    SimulatedExample("pdmc", "SenseWear (PDMC)", "Days of daily life, a sample a minute"),
    SimulatedExample("pamap2", "PAMAP2", "Three motion units and heart rate, 100 Hz", hours=0.4),
    SimulatedExample(
        "bbdc2019", "BBDC 2019", "Short clips from a knee bandage, 1000 Hz", hours=0.15
    ),
    SimulatedExample("bbdc2024", "BBDC 2024", "A smartwatch, with two annotation tracks"),
)


def with_default_recordings(request: Request) -> Request:
    """A data set opens at its first recording. PDMC's sessions are short, so it opens whole."""
    source = request.source
    listing = list_recordings(source.path, source.options)
    names = source.options.pick_recordings(listing.names)
    whole = request.mode == "offline" and (source.options.recordings or listing.format == "pdmc")
    return request if whole or len(names) < 2 else replace(request, source=source.only(names[0]))


def table_preview(source: Source) -> TablePreview | None:
    """The first rows, if this is a plain table whose columns a user could correct."""
    try:
        if list_recordings(source.path, source.options).format != "table":
            return None
        preview = preview_table(source.path, source.options)
    except ReadError:
        return None
    return preview if len(preview.rows) > 1 else None
