"""A result as data frames, plots and a graph. The libraries for those load on first use."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from wearmap.errors import SettingError
from wearmap.labelling import Labelling
from wearmap.result import Result
from wearmap.teaching.row_index import RowIndex

if TYPE_CHECKING:
    import networkx
    import polars
    from matplotlib.axes import Axes

    from wearmap.export.drawing import Drawing

Library = Literal["polars", "pandas"]


@dataclass(frozen=True, eq=False, repr=False)
class ViewableResult(Result):
    """The ways to look at a `Discovery` from Python.

    Examples:
        >>> import wearmap
        >>> from matplotlib.figure import Figure
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(), method="temporal")
        >>> above, below = Figure().subplots(2)
        >>> found.plot_timeline(above) is above, found.plot_graph(below) is below
        (True, True)
    """

    def __repr__(self) -> str:
        recordings, n_contexts = self.recordings, len(self.contexts)
        source = (
            repr(recordings[0].name) if len(recordings) == 1 else f"{len(recordings)} recordings"
        )
        contexts = f"{n_contexts} context{'s' * (n_contexts > 1)}"
        simulated = ", simulated" * self.context_map.simulated
        return f"<{type(self).__name__} of {source}: {contexts}, {self.method.name}{simulated}>"

    def _repr_html_(self) -> str:
        from wearmap.export.report import notebook_html

        return notebook_html(self)

    def labels_frame(self, lines: str | None = None, *, library: Library = "polars") -> Any:
        """The table of `labels.csv`.

        Args:
            lines: Whether it has a line for each of the "samples" or the "rows". By default as
                each recording's format suggests.
            library: "polars" or "pandas".

        Returns:
            A data frame of that library.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> len(wearmap.discover(simulate_day()).labels_frame())
            1440
        """
        from wearmap.export.frames import labels_frame

        return _as_frame_of(library, labels_frame(self, lines))

    def stays_frame(self, *, library: Library = "polars") -> Any:
        """The table of `segments.csv`, with a line for each stay in a context.

        Args:
            library: "polars" or "pandas".

        Returns:
            A data frame of that library.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> wearmap.discover(simulate_day()).stays_frame()["duration"].sum()
            86400.0
        """
        from wearmap.export.frames import stays_frame

        return _as_frame_of(library, stays_frame(self))

    def graph(self, *, before: bool = False, exits: bool = False) -> "networkx.DiGraph":
        """The transition graph.

        Args:
            before: Whether to give that of the clusters, before transient ones were eliminated.
            exits: Whether each probability is given that the context is left.

        Returns:
            A graph with a node for each context.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> found = wearmap.discover(simulate_day(), method="temporal", n_contexts=3)
            >>> list(found.graph())
            [0, 1, 2]
        """
        from wearmap.export.graph import transition_graph

        return transition_graph(self.context_map, before=before, exits=exits)

    def plot_timeline(self, ax: "Axes | None" = None, recording: int | str = 0) -> "Axes":
        """Draw one recording's contexts, and its annotations, over time.

        Args:
            ax: The matplotlib axes to draw on; by default those of a new figure.
            recording: Its position or its name.

        Returns:
            The axes.
        """
        from wearmap.export.plots import timeline_plot

        return _draw(timeline_plot(self._labelling(recording), self.context_map, self.track), ax)

    def plot_actogram(self, ax: "Axes | None" = None, recording: int | str = 0) -> "Axes":
        """Draw one recording's contexts with a line for each day.

        Args:
            ax: The matplotlib axes to draw on; by default those of a new figure.
            recording: Its position or its name.

        Returns:
            The axes.
        """
        from wearmap.export.plots import actogram_plot

        return _draw(actogram_plot(self._labelling(recording), self.context_map), ax)

    def plot_profiles(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each context's signals in their own units.

        Args:
            ax: The matplotlib axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        from wearmap.export.plots import profiles_plot

        simulated = self.context_map.simulated
        return _draw(profiles_plot(self.contexts, self.profiles, simulated=simulated), ax)

    def plot_map(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the self-organising map with its contexts.

        Args:
            ax: The matplotlib axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        from wearmap.export.plots import map_plot

        return _draw(map_plot(self.context_map), ax)

    def plot_graph(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the transition graph.

        Args:
            ax: The matplotlib axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        from wearmap.export.plots import graph_plot

        return _draw(graph_plot(self.graph()), ax)

    def _labelling(self, recording: int | str) -> Labelling:
        count = len(self.labellings)
        if isinstance(recording, str):
            return self.labellings[RowIndex(self.labellings).number(recording)]
        if not -count <= recording < count:
            raise SettingError(
                f"recording must be a name or from 0 to {count - 1}, not {recording}."
            )
        return self.labellings[recording]


def _draw(drawing: "Drawing", ax: "Axes | None") -> "Axes":
    from wearmap.export.figures import draw_on

    return draw_on(drawing, ax)


def _as_frame_of(library: Library, frame: "polars.DataFrame") -> Any:
    if library == "polars":
        return frame
    if library != "pandas":
        raise SettingError(f"library must be polars or pandas, not {library!r}.")
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise SettingError("pandas is not installed. Install it, or use polars.") from None
    # Column by column, as `to_pandas` needs pyarrow.
    return pandas.DataFrame({each.name: each.to_numpy() for each in frame})
