"""Fitting each recording that is not yet finished, and gathering the cohort's table."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Self

import polars as pl

from wearmap.atomic import atomic_folder, sweep
from wearmap.export.pages import page_environment
from wearmap.export.wording import duration
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions
from wearmap.readers.diary import Diary, read_diary
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap_studies.batch.finding import COHORT_PAGE, COHORT_TABLE, find_cohort
from wearmap_studies.batch.manifest import Manifest, fingerprint
from wearmap_studies.gathering import each_recording
from wearmap_studies.runner import Failure
from wearmap_studies.sources import DEFAULT_OPTIONS, LeftOut, Source, picked
from wearmap_studies.writing import require_writable, write_csv

_OF_OTHER_FILES = "Not read, as"
"""A reader tells of the tables among its files. A batch reads those too, or wrote them."""
_FIGURES = {
    "n_clusters": pl.Int64,
    "n_contexts": pl.Int64,
    "stable_transitions": pl.Int64,
    "quantization_error": pl.Float64,
    "topographic_error": pl.Float64,
}
_SCORES = ("ari", "ami", "purity")
_COLUMNS = {
    **dict.fromkeys(("recording", "folder", "status", "format"), pl.String),
    "simulated": pl.Boolean,
    "duration_h": pl.Float64,
    "n_rows": pl.Int64,
    **_FIGURES,
    **dict.fromkeys(_SCORES, pl.Float64),
    **dict.fromkeys(("path", "notes", "cause"), pl.String),
}


@dataclass(frozen=True)
class Recipe:
    """What is done with each recording, as `wearmap discover` would do it."""

    settings: ModelSettings = field(default_factory=ModelSettings)
    features: FeatureSettings = field(default_factory=FeatureSettings)
    track: str | None = None
    report: bool = True


@dataclass(frozen=True, eq=False)
class Cohort:
    """The outcome of a batch.

    Attributes:
        table: The content of cohort.csv: a line for each recording, failed or not.
        n_skipped: How many were finished already.
    """

    table: pl.DataFrame
    n_skipped: int

    @property
    def failures(self) -> list[LeftOut]:
        failed = self.table.filter(status="failed")
        return [LeftOut(*line) for line in failed.select("recording", "cause").rows()]


@dataclass(frozen=True)
class _Finished:
    line: dict[str, object]
    skipped: bool


@dataclass(frozen=True)
class _SharedDiary:
    """One diary for all the recordings, and by each one's key the name that its lines refer to."""

    diary: Diary
    names: dict[str, str]

    @classmethod
    def of(cls, diary: Diary, sources: Sequence[Source]) -> Self:
        uses = Counter(each.name for each in sources)
        return cls(diary, {e.key: e.name if uses[e.name] == 1 else e.key for e in sources})

    def annotate(self, source: Source, recording: Recording) -> Recording:
        named = replace(recording, name=self.names[source.key])
        annotated = self.diary.annotate_one(named, list(self.names.values()))
        return replace(annotated, name=recording.name)


def run_batch(
    paths: Sequence[Path],
    out: Path,
    recipe: Recipe,
    options: ReadOptions = DEFAULT_OPTIONS,
    progress: Progress = silent,
) -> Cohort:
    """Write each recording's results into a folder in `out`, and their table beside them."""
    progress("Looking for recordings", 0.0)
    diary = read_diary(options.annotations, options) if options.annotations else None
    # A recording has the same folder and the same diary lines whichever others are picked.
    found = find_cohort(paths, options, out)
    sources = picked(found.sources, options)
    require_writable(out)
    shared = _SharedDiary.of(diary, found.sources) if diary else None
    work = partial(_fit_unless_done, recipe, shared, out.resolve())
    outcomes = each_recording(work, sources, progress, "Fitting the recordings")

    lines: list[dict[str, object]] = []
    for source, outcome in zip(sources, outcomes, strict=True):
        known = {"recording": source.name, "format": source.format, "path": str(source.path)}
        if isinstance(outcome, Failure):
            lines.append({**known, "status": "failed", "cause": outcome.cause})
        else:
            lines.append({**known, "status": "done", "folder": source.key, **outcome.line})
    lines += [{"recording": e.name, "status": "failed", "cause": e.cause} for e in found.unreadable]
    table = pl.DataFrame([_encodable(line) for line in lines], _COLUMNS)
    cohort = Cohort(table, sum(isinstance(each, _Finished) and each.skipped for each in outcomes))
    with atomic_folder(out) as scratch:
        write_csv(table, scratch / COHORT_TABLE)
        if recipe.report:
            (scratch / COHORT_PAGE).write_text(_page(cohort), "utf-8")
    return cohort


def _page(cohort: Cohort) -> str:
    """The table, with a link to each recording's report."""
    template = page_environment("wearmap_studies").get_template("batch.html")
    done = cohort.table.filter(status="done").to_dicts()
    return template.render(done=done, failures=cohort.failures, duration=duration)


def _fit_unless_done(
    recipe: Recipe, diary: _SharedDiary | None, out: Path, source: Source, recording: Recording
) -> _Finished:
    if diary:
        recording = diary.annotate(source, recording)
    folder, wanted = out / source.key, fingerprint(recording, recipe)
    sweep(folder)
    before = Manifest.found_in(folder)
    intact = before.intact(folder)
    skipped = before.fingerprint == wanted and intact == {"summary.json", *before.files}
    if not skipped:
        written = _fit(recipe, recording, folder, wanted)
        # A report of the earlier fit would pass for one of this.
        for name in intact - written.files.keys():
            (folder / name).unlink()
    return _Finished(_line(recording, folder), skipped)


def _fit(recipe: Recipe, recording: Recording, folder: Path, fingerprint: str) -> Manifest:
    from wearmap.discovery import discover  # A run that skips everything need not load it.

    found = discover(recording, recipe.settings, features=recipe.features)
    with atomic_folder(folder) as scratch:
        found.with_track(recipe.track).write(scratch, report=recipe.report)
        manifest = Manifest.of(fingerprint, scratch)
        manifest.write(scratch)
    return manifest


def _line(recording: Recording, folder: Path) -> dict[str, object]:
    """From the saved summary, so that a skipped recording gives the line that a fitted one does."""
    summary = json.loads((folder / "summary.json").read_bytes())
    alterations = [
        note.text
        for note in recording.notes
        if note.alters_data and not note.text.startswith(_OF_OTHER_FILES)
    ]
    return {
        "simulated": recording.simulated,
        "duration_h": recording.duration_s / 3600,
        "n_rows": summary["recordings"][0]["n_rows"],
        **{name: summary[name] for name in _FIGURES},
        **{name: summary["scores"] and summary["scores"][name] for name in _SCORES},
        "notes": " ".join([*alterations, *summary["notes"]]) or None,
    }


def _encodable(line: dict[str, object]) -> dict[str, object]:
    """A file's name may hold bytes that are no UTF-8."""
    return {
        name: value.encode(errors="replace").decode() if isinstance(value, str) else value
        for name, value in line.items()
    }
