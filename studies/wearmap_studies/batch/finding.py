"""The recordings that a batch is given: files, folders, zips and patterns."""

import glob
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from wearmap.errors import ReadError, SettingError
from wearmap.readers import ReadOptions
from wearmap_studies.batch.manifest import MANIFEST
from wearmap_studies.runner import Failure, attempt
from wearmap_studies.sources import Inventory, LeftOut, Source, keyed, take_inventory

COHORT_TABLE, COHORT_PAGE = "cohort.csv", "report.html"


def find_cohort(paths: Sequence[Path], options: ReadOptions, out: Path) -> Inventory:
    """Every recording once, and what gave none. A batch's results and diary are never its input.

    The sources are read without the diary, whose lines can be shared out only among them all.
    """
    out = out.resolve()
    diaries = [Path(options.annotations).resolve()] if options.annotations else []
    options = replace(options, annotations=None)
    sources: dict[tuple[Path, str, str], Source] = {}
    unreadable: list[LeftOut] = []
    for path in dict.fromkeys(_expanded(paths, out)):
        if path in diaries:
            continue
        if path == out:
            raise SettingError(
                f"{path} is both the input and --out, so a second run would take the results "
                "for recordings. Give a folder of their own, which may lie inside it."
            )
        found = attempt(partial(take_inventory, options=options, ignore=[out, *diaries]), path)
        if isinstance(found, Failure):
            unreadable.append(LeftOut(path.name, found.cause))
            continue
        unreadable += found.unreadable
        if not found.sources and not found.unreadable:
            unreadable.append(LeftOut(path.name, f"{path} holds no table and no known data set."))
        for source in found.sources:
            sources.setdefault((_location(source), source.format, source.name), source)
    if not sources:
        cause = f" {unreadable[0].cause}" if unreadable else ""
        raise ReadError(f"There is no recording to work on.{cause}")
    return Inventory(keyed(list(sources.values())), tuple(unreadable))


def _expanded(paths: Sequence[Path], out: Path) -> Iterator[Path]:
    """Absolute, for workers that start elsewhere. Not every shell expands patterns."""
    for path in paths:
        matches = [] if path.exists() else sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207
        for each in (Path(match).resolve() for match in matches or [str(path)]):
            is_result = each.is_relative_to(out) and any(
                (folder / MANIFEST).exists() for folder in (each, each.parent)
            )
            matched_by_pattern = (
                each == out and (len(paths) > 1 or bool(matches)) and _is_batch(out)
            )
            if not (
                is_result or matched_by_pattern or each in (out / COHORT_TABLE, out / COHORT_PAGE)
            ):
                yield each


def _is_batch(folder: Path) -> bool:
    return any(folder.glob(f"*/{MANIFEST}")) or (folder / COHORT_TABLE).exists()


def _location(source: Source) -> Path:
    """Both of a HAPT recording's files lead to it, so there the folder counts."""
    is_part = source.format == "hapt" and source.path.suffix == ".txt"
    return source.path.parent if is_part else source.path
