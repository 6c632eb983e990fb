"""The accuracy study: wearmap's methods against baselines and other state detectors."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path

import polars as pl

from wearmap.errors import ReadError
from wearmap.progress import Progress, silent
from wearmap_studies.accuracy import sections, teach
from wearmap_studies.accuracy.benchmarks import find_benchmarks
from wearmap_studies.accuracy.cohort import cohort_section
from wearmap_studies.accuracy.live import live_section
from wearmap_studies.accuracy.peers import installed
from wearmap_studies.accuracy.trials import SEEDS, Trials, try_all
from wearmap_studies.results import Report
from wearmap_studies.runner import Failure, run_each
from wearmap_studies.sources import LeftOut, study_data, take_inventory
from wearmap_studies.writing import write_report

_SIMULATED_HOURS = {"hapt": 0.2, "mmash": 24.0}
_TEACHING_DRAWS = 10
_TEXT = "How well each method finds annotated states that it is never shown, and at what cost."
_PAMAP2 = " For PAMAP2, E2USD's authors report an ARI of 0.335."


def run(
    data: Path | None, out: Path, *, peers: bool = False, progress: Progress = silent
) -> Report:
    """Run the study on the data sets under `data`, or on simulated ones, and write it to `out`."""
    peer_names, not_run = installed() if peers else ([], [])
    # Some of the data sets have no reader, so an inventory may well be empty.
    finding = (
        nullcontext(take_inventory(data.absolute(), ignore=[out]))
        if data
        else study_data(None, _SIMULATED_HOURS, progress=progress)
    )
    with finding as inventory:
        benchmarks = find_benchmarks(data and data.absolute(), inventory)
        items = [(benchmark, series) for benchmark in benchmarks for series in benchmark.series]
        outcomes = run_each(partial(try_all, peer_names), items, progress, "Running each method")
        live = live_section(benchmarks, progress)
        teaching = teach.section(benchmarks, progress, _TEACHING_DRAWS if data else 1)
        cohorts = cohort_section({each.name: each.series for each in benchmarks}, progress)
    done, left_out = _sort_out([series.name for _, series in items], outcomes)
    absent = [f"{each.name} needs {each.needs}." for each in benchmarks if not each.series]
    if not done:
        causes = [f"{each.name}: {each.cause}" for each in left_out[:1]] or absent
        raise ReadError(f"{data} holds no series that the study can use. {' '.join(causes)}")

    progress("Writing the report", 0.0)
    methods = pl.DataFrame(
        [line for each in done for line in each.methods], infer_schema_length=None
    )
    variants = pl.DataFrame(
        [line for each in done for line in each.variants], infer_schema_length=None
    )
    parts = (
        sections.comparison(methods, benchmarks, [*absent, *not_run], done[0].simulated),
        live,
        sections.ablation(variants, done[0].simulated),
        teaching,
        cohorts,
    )
    windows = {each.name: each.peer_window for each in benchmarks if peer_names}
    settings = {"seeds": list(SEEDS), "peers": peer_names, "peers' window and step": windows}
    text = _TEXT + _PAMAP2 * ("PAMAP2" in methods["data_set"])
    return write_report(Report("Accuracy study", text, parts, settings, tuple(left_out)), out)


def _sort_out(
    names: list[str], outcomes: list[Trials | Failure]
) -> tuple[list[Trials], list[LeftOut]]:
    """Simulated series count only where there are no real ones, so no figure mixes the two."""
    any_real = any(isinstance(each, Trials) and not each.simulated for each in outcomes)
    done, left_out = [], []
    for name, outcome in zip(names, outcomes, strict=True):
        if isinstance(outcome, Failure):
            left_out.append(LeftOut(name, outcome.cause))
        elif outcome.simulated and any_real:
            left_out.append(LeftOut(name, "It is simulated, beside real ones."))
        else:
            done.append(outcome)
            left_out += outcome.left_out
    return done, left_out
