"""Writing a project file."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wearmap.errors import SettingError
from wearmap.labelling import Labelling
from wearmap.model.archive import write_archive
from wearmap.project.content import (
    KIND,
    SavedProject,
    SavedRecording,
    SavedSamples,
    SavedSource,
    SavedTrack,
    checksum,
)
from wearmap.project.places import Place
from wearmap.recording import Source
from wearmap.teaching import EditableResult

SUFFIX = ".wearmap"


def write_project(
    found: EditableResult, path: Path, extra: Mapping[str, Any], *, with_samples: bool = False
) -> Path:
    """Save a result, and return the path. See `Discovery.save`."""
    if path.suffix != SUFFIX:
        path = path.with_name(path.name + SUFFIX)
    try:
        text = json.dumps(dict(extra))
    except (TypeError, ValueError) as error:
        raise SettingError(f"extra must hold only what JSON can ({error}).") from error
    labellings = found.labellings
    if with_samples or not all(_has_file(each.recording.source) for each in labellings):
        labellings = tuple(found.full_labellings())
    is_live = found.online or found.edits.was_online
    project = SavedProject(
        model=found.context_map,
        fitted=None if found.fitted_map is found.context_map else found.fitted_map,
        recordings=tuple(
            _saved(each, path.parent, with_samples=with_samples, with_rows=is_live)
            for each in labellings
        ),
        edits=found.edits,
        track=found.track,
        online=found.online,
        fit_s=found.fit_s,
        extra=text,
    )
    write_archive(path, KIND, project)
    return path


def _has_file(source: Source | None) -> bool:
    return source is not None and all(Path(each).exists() for each in source.paths)


def _saved(
    labelling: Labelling, folder: Path, *, with_samples: bool, with_rows: bool
) -> SavedRecording:
    recording, thinned = labelling.recording, labelling.sample_counts is not None
    source = recording.source if _has_file(recording.source) and not with_samples else None
    return SavedRecording(
        name=recording.name,
        source=_saved_source(source, folder) if source else None,
        samples=None if source else SavedSamples.of(recording),
        checksum=checksum(recording, labelling.rows.first_sample if thinned else None),
        thinned=thinned,
        tracks={} if thinned else {n: SavedTrack.of(t) for n, t in recording.annotations.items()},
        rows=labelling.rows if with_rows else None,
        placement=labelling.placement,
    )


def _saved_source(source: Source, folder: Path) -> SavedSource:
    options = dict(source.options)
    diary = options.pop("annotations", None)
    return SavedSource(
        paths=tuple(Place.of(Path(each), folder) for each in source.paths),
        diary=Place.of(Path(diary), folder) if diary else None,
        options=json.dumps(options),
    )
