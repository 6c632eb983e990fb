"""The result that users hold, and its files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wearmap.discovery.views import ViewableResult
from wearmap.progress import Progress, silent
from wearmap.teaching import EditableResult

if TYPE_CHECKING:
    from wearmap.estimator import ContextModel


@dataclass(frozen=True, eq=False, repr=False)
class Discovery(ViewableResult, EditableResult):
    """A model together with the recordings that it has labelled.

    It never changes: naming, editing and teaching each give a new one.

    Attributes:
        context_map: All that was learnt.
        labellings: The contexts of each recording.
        fit_s: How long the features and the fit took.
        track: The annotation track that is scored and exported; by default the first.
        online: Whether each row was labelled from its past alone, by the online learner.
        lost_names: The names that `with_abstraction` or `following` found no context for.
        changed_recordings: After `open_project`, those whose samples differ from the saved ones.
        extra: After `open_project`, what `save` was given as `extra`.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> found = wearmap.discover(simulate_day(), method="temporal", n_contexts=3)
        >>> [each.id for each in found.contexts], found.labels.shape
        ([0, 1, 2], (1440,))
    """

    changed_recordings: tuple[str, ...] = field(default=(), kw_only=True)
    extra: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    _reading_notes: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def model(self) -> "ContextModel":
        """The fitted scikit-learn estimator."""
        from wearmap.estimator import ContextModel

        return ContextModel.from_context_map(self.context_map)

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        return [*self._reading_notes, *super().notes]

    def write(
        self,
        out: str | os.PathLike[str],
        *,
        report: bool = True,
        lines: str | None = None,
        figures: str | None = None,
        progress: Progress = silent,
    ) -> list[Path]:
        """Write the tables, the model and the report; for a taught result, the questions too.

        Args:
            out: The folder to write into.
            report: Whether to write the report and the pictures of the graph.
            lines: Whether `labels.csv` has a line for each of the "samples" or the "rows". By
                default as each recording's format suggests.
            figures: "pdf", "svg" or "png", to write every figure into `figures/` as well.
            progress: Told of each stage.

        Returns:
            The paths of the files.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> files = wearmap.discover(simulate_day()).write("out", report=False)
            >>> "labels.csv" in [each.name for each in files]
            True
        """
        from wearmap.export.folder import write_discovery
        from wearmap.export.questions import questions_writer

        return write_discovery(
            self,
            Path(out),
            report=report,
            lines=lines,
            figures=figures,
            extra=questions_writer(self, Path(out)) if self.examples else None,
            progress=progress,
        )

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        extra: Mapping[str, Any] | None = None,
        with_samples: bool = False,
    ) -> Path:
        """Save a project file, which `open_project` turns back into this result.

        It holds the model, the labels, the names, examples and edits, and where and how each
        recording was read. A recording that has no file, such as an array's, is stored inside.

        Args:
            path: The file. `.wearmap` is added unless it ends so.
            extra: Anything of the caller's that JSON can hold; by default `self.extra`.
            with_samples: Whether to store every recording inside. That is needed if its samples
                were changed after they were read.

        Returns:
            The path of the file.

        Examples:
            >>> import wearmap
            >>> from wearmap.simulation import simulate_day
            >>> wearmap.discover(simulate_day()).save("day").name
            'day.wearmap'
        """
        from wearmap.project import write_project

        extra = self.extra if extra is None else extra
        return write_project(self, Path(path), extra, with_samples=with_samples)


def open_project(
    path: str | os.PathLike[str],
    data: str | os.PathLike[str] | None = None,
    *,
    progress: Progress = silent,
) -> Discovery:
    """Open a project file, and read its recordings again.

    A recording whose samples have changed is labelled anew by the model. It is listed in
    `changed_recordings`, and told of in `notes`.

    Args:
        path: What `Discovery.save` or the window wrote.
        data: The recordings' file or folder, if it has moved apart from the project.
        progress: Told how far the reading is.

    Returns:
        The result as it was saved, ready for further edits.

    Raises:
        ModelFileError: The file is missing, damaged, or from a later version of wearmap.
        wearmap.project.MissingDataError: A recording cannot be found.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> path = wearmap.discover(simulate_day()).renamed({0: "asleep"}).save("day.wearmap")
        >>> wearmap.open_project(path).contexts[0].name
        'asleep'
    """
    from wearmap.project import read_project

    opened = read_project(Path(path), None if data is None else Path(data), progress)
    saved = opened.saved
    has_track = any(saved.track in each.recording.annotations for each in opened.labellings)
    found = Discovery(
        saved.model,
        opened.labellings,
        saved.fit_s,
        saved.track if has_track else None,
        saved.online,
        edits=opened.edits,
        changed_recordings=opened.changed,
        extra=opened.extra,
        _fitted=saved.fitted,
        _reading_notes=opened.notes,
    )
    return found._recounted() if opened.changed else found
