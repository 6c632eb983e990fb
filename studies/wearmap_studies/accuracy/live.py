"""What the temporal method says at the time, from a cold start, beside what it finds offline."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.optimize import linear_sum_assignment

from wearmap.arrays import Bools, Floats, Ints
from wearmap.discovery import discover
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.replay import discover_online
from wearmap_studies.accuracy.benchmarks import TUNING, Benchmark, Series
from wearmap_studies.accuracy.scores import Agreement
from wearmap_studies.results import Claim, Finding, Section, Table
from wearmap_studies.runner import Failure, run_each
from wearmap_studies.scoring import scored_codes

SCORED = ("HAPT", "USC-HAD", "MMASH")
"""The data sets with a target for the live ARI. Those with nights are run too."""
LEAST_SHARE_OF_OFFLINE, MOST_IDS_PER_CONTEXT = 0.85, 2

_BINS = (0.0, 0.25, 0.5, 0.75, 0.9)
_LEAST_NIGHT_S, _LONGEST_WAKING_S = 3 * 3600, 3600
_TITLE = "Live labels"
_TEXT = """Each recording is streamed from a cold start, with the defaults and seed 0. Each sample \
takes the id that was printed last at its time. Nothing is corrected afterwards: time without a \
context is a class of its own, and an id that is merged later stays apart.

A night is at least three hours of annotated rest, with no gap of an hour. Its id is the commonest \
in it. For confidence, ids are matched one to one with the offline contexts, and with the \
annotations. A row agrees if its id is matched with its own label."""


@dataclass(frozen=True)
class _Outcome:
    simulated: bool
    scores: dict[str, object]
    confidence: list[dict[str, object]]


def live_section(benchmarks: Sequence[Benchmark], progress: Progress = silent) -> Section:
    """Stream the series of the data sets that have a live target."""
    wanted = [each for each in benchmarks if each.name in SCORED or each.rest]
    items = [(benchmark, series) for benchmark in wanted for series in benchmark.series]
    outcomes = run_each(_stream, items, progress, "Streaming")
    not_run = tuple(
        f"{series.name} live: {outcome.cause}"
        for (_, series), outcome in zip(items, outcomes, strict=True)
        if isinstance(outcome, Failure)
    )
    done = [each for each in outcomes if not isinstance(each, Failure)]
    done = [each for each in done if not each.simulated] or done
    if not done:
        return Section(_TITLE, _TEXT, not_run=not_run)
    lines = pl.DataFrame([each.scores for each in done], infer_schema_length=None)
    bins = pl.DataFrame([line for each in done for line in each.confidence])
    means, held_out = _means(lines), _means(lines.filter(~pl.col("tuning")))
    tables = [Table("live", "Live against offline", means, main=True)]
    if held_out.height and not done[0].simulated:
        title = "Live, without the recordings that it was first tuned on"
        tables.append(Table("live_held_out", title, held_out, main=True))
    tables.append(Table("live_confidence", "How often a row agrees, by confidence", _pooled(bins)))
    tables.append(Table("live_recordings", "Each recording, live", lines))
    claims = (*_accuracy_claims(means), _sleep_claim(lines))
    return Section(_TITLE, _TEXT, claims, tuple(tables), (), not_run, done[0].simulated)


def night_ids(recording: Recording, at_rest: Bools, labels: Ints) -> list[int]:
    """The commonest label in each night, given whether each sample is annotated as rest."""
    resting = np.flatnonzero(at_rest)
    gaps = np.flatnonzero(np.diff(recording.time_s[resting]) > _LONGEST_WAKING_S) + 1
    nights = [n for n in np.split(resting, gaps) if len(n) / recording.rate_hz >= _LEAST_NIGHT_S]
    return [int(np.bincount(labels[night] + 1).argmax()) - 1 for night in nights]


def agrees(ids: Ints, reference: Ints) -> Floats:
    """1 where the best one-to-one matching pairs a row's id with its reference; NaN for none."""
    known = (reference >= 0) & (ids >= 0)
    table = np.zeros((ids.max() + 2, reference.max() + 2))
    np.add.at(table, (ids[known], reference[known]), 1)
    matched = np.zeros_like(table)
    matched[linear_sum_assignment(table, maximize=True)] = 1
    return np.where(known, matched[ids, reference], np.nan)


def _stream(item: tuple[Benchmark, Series]) -> _Outcome:
    benchmark, series = item
    annotated = series.read()
    codes, recording = scored_codes(annotated), replace(annotated, annotations={})
    hindsight = discover(recording, method="temporal").labels
    started = time.process_time()
    found = discover_online(recording, method="temporal")
    cpu_s = time.process_time() - started
    (labelling,), (ids,) = found.labellings, found.live_labels
    labels = labelling.rows.to_samples(ids, recording.n_samples)
    offline = Agreement.of(codes, hindsight)
    scores: dict[str, object] = {
        "data_set": benchmark.name,
        "recording": series.name,
        "tuning": series.name in TUNING,
        "offline_ari": offline.ari,
        "live_ari": Agreement.of(codes, labels).ari,
        "offline_contexts": offline.contexts,
        "ids_issued": sum(len(each.new) for each in found.updates),
        "contexts_at_end": len(found.contexts),
        "first_context_s": float(recording.time_s[np.argmax(labels >= 0)]),
        "times_real_time": recording.n_samples / recording.rate_hz / cpu_s,
    }
    track = annotated.track()
    if track and benchmark.rest in track.names:
        nights = night_ids(recording, codes == track.names.index(benchmark.rest), labels)
        scores |= {"nights": len(nights), "ids_from_second_night": len(set(nights[1:]))}

    confidence, at = labelling.placement.confidence, labelling.rows.first_sample
    assert confidence is not None
    rows = pl.DataFrame({
        "confidence": confidence,
        "annotations": agrees(ids, codes[at]),
        "offline": agrees(ids, hindsight[at]),
    })  # fmt: skip
    return _Outcome(recording.simulated, scores, _binned(rows.fill_nan(None), benchmark.name))


def _binned(rows: pl.DataFrame, data_set: str) -> list[dict[str, object]]:
    """The sums, over the annotated rows, in each bin of confidence."""
    rows = rows.drop_nulls()
    lower = np.take(_BINS, np.searchsorted(_BINS, rows["confidence"], side="right") - 1)
    sums = rows.with_columns(confidence_from=lower, rows=1).group_by("confidence_from").sum()
    return sums.with_columns(data_set=pl.lit(data_set)).to_dicts()


def _pooled(bins: pl.DataFrame) -> pl.DataFrame:
    n_rows = pl.col("rows").sum()
    means = bins.group_by("data_set", "confidence_from").agg(
        n_rows,
        mean_confidence=pl.col("confidence").sum() / n_rows,
        agrees_with_offline=pl.col("offline").sum() / n_rows,
        agrees_with_annotations=pl.col("annotations").sum() / n_rows,
    )
    return means.sort("data_set", "confidence_from")


def _means(lines: pl.DataFrame) -> pl.DataFrame:
    counts = pl.col("offline_contexts", "ids_issued", "contexts_at_end", "first_context_s")
    return lines.group_by("data_set", maintain_order=True).agg(
        pl.len().alias("recordings"),
        pl.col("offline_ari", "live_ari").mean(),
        (pl.col("live_ari").mean() / pl.col("offline_ari").mean()).alias("share_of_offline"),
        counts.mean(),
    )


def _accuracy_claims(means: pl.DataFrame) -> tuple[Claim, Claim]:
    accuracy, ids = [], []
    for line in means.filter(pl.col("data_set").is_in(SCORED)).iter_rows(named=True):
        name, share = line["data_set"], line["share_of_offline"]
        issued, found = line["ids_issued"], line["offline_contexts"]
        figure = f"{line['live_ari']:.3f} of {line['offline_ari']:.3f}, which is {share:.0%}"
        accuracy.append(Finding(name, figure, share >= LEAST_SHARE_OF_OFFLINE))
        is_few = issued <= MOST_IDS_PER_CONTEXT * found
        ids.append(Finding(name, f"{issued:.1f} ids for {found:.1f} contexts", is_few))
    return (
        Claim(
            "Live labels are nearly as good as those of an offline fit.",
            f"Their mean ARI is at least {LEAST_SHARE_OF_OFFLINE:.0%} of the offline one.",
            tuple(accuracy),
        ),
        Claim(
            "A stream issues few ids.",
            f"At most {MOST_IDS_PER_CONTEXT} times as many as an offline fit finds contexts.",
            tuple(ids),
        ),
    )


def _sleep_claim(lines: pl.DataFrame) -> Claim:
    findings = []
    if "nights" in lines.columns:
        judged = lines.filter(pl.col("nights") >= 3).group_by("data_set", maintain_order=True)
        counts = judged.agg((pl.col("ids_from_second_night") == 1).sum(), pl.len())
        findings = [Finding(name, f"in {n} of {of}", n == of) for name, n, of in counts.rows()]
    return Claim(
        "From the second night on, sleep keeps one id.",
        "That holds in every recording of three nights or more.",
        tuple(findings),
    )
