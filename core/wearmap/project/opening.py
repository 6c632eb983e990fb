"""Reading a project file, and its recordings from wherever they are."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from wearmap.cohort import rows_for
from wearmap.errors import ModelFileError, ReadError
from wearmap.labelling import Labelling
from wearmap.model.archive import read_archive
from wearmap.model.context_map import ContextMap
from wearmap.progress import Progress, silent
from wearmap.project.content import KIND, SavedProject, SavedRecording, SavedSource, checksum
from wearmap.project.places import MissingDataError
from wearmap.readers import ReadOptions, read_all
from wearmap.recording import Recording
from wearmap.teaching.draft import Edits
from wearmap.teaching.learning import Untaught


@dataclass(frozen=True, eq=False)
class OpenedProject:
    """A project file, with its recordings read again.

    Attributes:
        labellings: As they were saved, except that the model has labelled those that changed.
        edits: As they were saved, for the rows of `labellings`.
        changed: The names of the recordings whose samples differ from those that were saved.
        notes: What the user should know about the data.
    """

    saved: SavedProject
    labellings: tuple[Labelling, ...]
    edits: Edits
    changed: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def extra(self) -> dict[str, Any]:
        return dict(json.loads(self.saved.extra))


def read_project(
    path: Path, data: Path | None = None, progress: Progress = silent
) -> OpenedProject:
    """Open a project. See `wearmap.open_project`."""
    saved = read_archive(path, {KIND: SavedProject})
    _require_whole(saved, path)
    sources = Counter(each.source for each in saved.recordings if each.source)
    reader = _SourceReader(path.parent, data, sources, progress)
    labellings, changed = [], []
    for each in saved.recordings:
        labelling, same = _labelling(each, reader.recording(each), saved.model, progress)
        labellings.append(labelling)
        changed += [] if same else [each.name]
    edits = saved.edits
    if changed:
        reader.notes.append(
            f"The data has changed since the project was saved: {', '.join(changed)}. The model "
            "has labelled it anew. Examples and corrections keep their times, so check them."
        )
        edits = _with_new_rows(saved, labellings, changed)
    return OpenedProject(saved, tuple(labellings), edits, tuple(changed), tuple(reader.notes))


@dataclass
class _SourceReader:
    """Reads each source once. `sources` counts the project's recordings in each."""

    folder: Path
    data: Path | None
    sources: Counter[SavedSource]
    progress: Progress
    notes: list[str] = field(default_factory=list)
    read: dict[SavedSource, list[Recording]] = field(default_factory=dict)

    def recording(self, saved: SavedRecording) -> Recording:
        if saved.source is None:
            assert saved.samples is not None
            return saved.samples.restored(saved.name)
        if saved.source not in self.read:
            self.read[saved.source] = self._read(saved.source)
        offered = self.read[saved.source]
        # Recordings that shared a name were given their folder's and a number as well.
        plain = re.sub(r" \(\d+\)$", "", saved.name)
        matches = (
            [each for each in offered if each.name == saved.name]
            or [each for each in offered if f"/{plain}".endswith(f"/{each.name}")]
            or offered * (len(offered) == self.sources[saved.source] == 1)
            or [each for each in offered if checksum(each) == saved.checksum]
        )
        if not matches:
            raise ReadError(f"{saved.source.paths[0].absolute} no longer holds {saved.name}.")
        return replace(matches[0], name=saved.name)

    def _read(self, source: SavedSource) -> list[Recording]:
        alone = len({place for each in self.sources for place in each.paths}) == 1
        paths = [each.find(self.folder, self.data, alone=alone) for each in source.paths]
        options: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in json.loads(source.options).items()
        }
        if source.diary:
            try:
                options["annotations"] = str(source.diary.find(self.folder, self.data))
            except MissingDataError as error:
                self.notes.append(f"The diary {error.path} is missing, so it was not read again.")
        return read_all(paths, ReadOptions(**options), self.progress)


def _labelling(
    saved: SavedRecording, recording: Recording, learnt: ContextMap, progress: Progress
) -> tuple[Labelling, bool]:
    """The recording's labelling, and whether that is the one that was saved."""
    same = not saved.thinned and checksum(recording) == saved.checksum
    if same:
        tracks = {name: each.restored(recording.n_samples) for name, each in saved.tracks.items()}
        recording = replace(recording, annotations={**tracks, **recording.annotations})
    rows = saved.rows if same and saved.rows is not None else rows_for(learnt, recording, progress)
    if saved.thinned:
        same = checksum(recording, rows.first_sample) == saved.checksum
    if same and len(rows) == len(saved.placement.labels):
        return Labelling(recording, rows, saved.placement), True
    return Labelling(recording, rows, learnt.place(rows.values, rows.lengths)), False


def _with_new_rows(saved: SavedProject, labellings: list[Labelling], changed: list[str]) -> Edits:
    """The edits, with the model's contexts as the untaught ones of the recordings that changed."""
    untaught = saved.edits.untaught
    if untaught is None:
        return saved.edits
    ends = np.cumsum([len(each.placement.labels) for each in saved.recordings])
    groups = [
        len(untaught.names) + each.placement.labels if each.recording.name in changed else own
        for each, own in zip(labellings, np.split(untaught.groups, ends[:-1]), strict=True)
    ]
    names = untaught.names + ("",) * (int(saved.model.ids.max()) + 1)
    return replace(saved.edits, untaught=Untaught(np.concatenate(groups), names))


def _require_whole(saved: SavedProject, path: Path) -> None:
    """The compiled loops check no bounds, so the file's parts must be known to fit together."""
    labels = [each.placement.labels for each in saved.recordings]
    untaught, known = saved.edits.untaught, [-1, *saved.model.ids]
    if (
        not labels
        or not all(each.is_whole for each in saved.recordings)
        or not all(np.isin(each, known).all() for each in labels)
        or any(each.context not in known for each in saved.edits.corrections)
        or (untaught is not None and untaught.groups.shape != (sum(map(len, labels)),))
        or (untaught is not None and untaught.groups.max() >= len(untaught.names))
    ):
        raise ModelFileError(f"{path} is damaged: its parts do not fit together.")
