"""The study's tables, pictures and verdicts, from a line per series, method and seed."""

from collections.abc import Sequence

import polars as pl

from wearmap_studies.accuracy.benchmarks import HAPT, HAPT_TURNED, Benchmark
from wearmap_studies.accuracy.peers import E2USD
from wearmap_studies.charts import profile_figure
from wearmap_studies.results import Claim, Finding, Picture, Section, Table

_CPU_FACTOR = 50
_MOST_ADDED_CONTEXTS = 1.0
_MEASURES = (
    "ami", "covering", "f1", "postures_apart", "contexts", "first_day_contexts", "annotated",
    "cpu_s",
)  # fmt: skip
_GROUP = ("data_set", "method")

_COMPARISON = """One model for each recording, with the defaults. ARI, AMI and covering are taken \
over the annotated samples, and contexts are counted over all samples. A figure is the mean over \
recordings and seeds, and its SD is that of the mean from seed to seed. CPU time is that of one \
recording, from samples in memory to labels. F1 is that of the one context that best matches \
time in bed, or lying down. Lying, sitting and standing count as apart where each has its own \
commonest context. "HAPT turned" is HAPT with each stay turned by 15 degrees about a random axis.

Methods marked "told k" are given the number of annotated states. k-means runs on the temporal \
method's features. Peers get samples at unit variance, and one seed."""

_ABLATION = """The temporal method with one part taken away or exchanged, and nothing tuned anew. \
Without decoding, each row takes its likeliest context alone. The causal filter uses the same \
model, but no later row. Without the kinds of channel, there is no allowance for a loose device, \
and no fixed share for each kind of signal."""


def summarise(lines: pl.DataFrame) -> pl.DataFrame:
    """A line for each data set and method."""
    measures = [name for name in _MEASURES if name in lines.columns]
    by_seed = lines.group_by(*_GROUP, "seed", maintain_order=True).agg(
        pl.len().alias("recordings"), pl.col("ari", *measures).mean()
    )
    return by_seed.group_by(_GROUP, maintain_order=True).agg(
        pl.col("recordings").max(),
        pl.col("ari").mean(),
        pl.col("ari").std().alias("ari_sd"),
        pl.col(measures).mean(),
    )


def comparison(
    lines: pl.DataFrame, benchmarks: Sequence[Benchmark], not_run: Sequence[str], simulated: bool
) -> Section:
    """The methods side by side, and the temporal method against its targets."""
    summary = summarise(lines)
    tables = [
        Table("ari", "Mean ARI", _by_data_set(summary), main=True),
        Table("accuracy", "Each method on each data set", summary, main=True),
    ]
    held_out = lines.filter(~pl.col("tuning"), method="temporal")
    if held_out.height and not simulated:
        title = "The temporal method, without the recordings that it was tuned on"
        tables.append(Table("held_out", title, summarise(held_out).drop("method"), main=True))
    tables.append(Table("recordings", "Each recording and seed", lines))
    picture = _picture("accuracy", lines, simulated)
    claims = (
        *_targets(summary, benchmarks),
        *_daily_targets(lines.filter(method="temporal"), benchmarks),
        _pocket_target(summary),
        cpu_claim(lines),
    )
    return Section(
        "Accuracy", _COMPARISON, claims, tuple(tables), (picture,), tuple(not_run), simulated
    )


def ablation(lines: pl.DataFrame, simulated: bool) -> Section:
    """What each part of the temporal method is worth."""
    summary = summarise(lines)
    tables = (
        Table("ablation_ari", "Mean ARI without each part", _by_data_set(summary), main=True),
        Table("ablation", "Each variant on each data set", summary),
    )
    picture = _picture("ablation", lines, simulated)
    return Section("Ablation", _ABLATION, (), tables, (picture,), simulated=simulated)


def cpu_claim(lines: pl.DataFrame) -> Claim:
    """The ratio of mean CPU times, over the recordings on which both ran."""
    times = lines.group_by(*_GROUP, "recording", maintain_order=True).agg(pl.col("cpu_s").mean())
    both = times.filter(method="temporal").join(
        times.filter(method=E2USD), ("data_set", "recording"), maintain_order="left"
    )
    means = both.group_by("data_set", maintain_order=True).agg(pl.col("^cpu_s.*$").mean())
    findings = tuple(
        Finding(
            name,
            f"1/{theirs / ours:.0f}: {ours:.3f} s against {theirs:.1f} s",
            ours * _CPU_FACTOR <= theirs,
        )
        for name, ours, theirs in means.rows()
    )
    rule = f"Its mean CPU time is at most 1/{_CPU_FACTOR} of E2USD's in this run (--peers)."
    return Claim("The temporal method costs a fraction of E2USD.", rule, findings)


def _targets(summary: pl.DataFrame, benchmarks: Sequence[Benchmark]) -> tuple[Claim, Claim]:
    targets = {each.name: each for each in benchmarks}
    accuracy, counts = [], []
    ours = summary.filter(method="temporal").select("data_set", "ari", "contexts", "annotated")
    for name, ari, found, annotated in ours.rows():
        least, factor = targets[name].target_ari, targets[name].target_ratio
        if least is not None:
            accuracy.append(Finding(name, f"{ari:.3f} against {least}", ari >= least))
        if factor is not None:
            figure = f"{found:.1f} for {annotated:.1f}, with {factor:g}x allowed"
            counts.append(Finding(name, figure, 1 / factor <= found / annotated <= factor))
    return (
        Claim(
            "The temporal method finds the annotated states.",
            "Its mean ARI reaches the data set's target.",
            tuple(accuracy),
        ),
        Claim(
            "It finds about as many contexts as are annotated.",
            "The two means lie within the data set's factor of each other.",
            tuple(counts),
        ),
    )


def _daily_targets(lines: pl.DataFrame, benchmarks: Sequence[Benchmark]) -> tuple[Claim, Claim]:
    rests, counts = [], []
    for each in benchmarks:
        own = lines.filter(data_set=each.name)
        if own.height and each.target_f1:
            f1 = own["f1"].to_numpy().mean()
            figure = f"{f1:.3f} for {each.rest}, against {each.target_f1}"
            rests.append(Finding(each.name, figure, bool(f1 >= each.target_f1)))
        if own.height and each.target_contexts:
            found, first = own["contexts"].to_numpy(), own["first_day_contexts"].to_numpy()
            least, most = each.target_contexts
            figure = (
                f"{found.min()} to {found.max()}, against {least} to {most}; "
                f"{found.mean():.1f} on average, and {first.mean():.1f} on the first day"
            )
            held = least <= found.min() <= found.max() <= most and found.mean() <= first.mean()
            counts.append(Finding(each.name, figure, bool(held)))
    return (
        Claim("Rest is one context.", "Its mean F1 reaches the data set's target.", tuple(rests)),
        Claim(
            "Days are a handful of contexts.",
            "Each count lies in the data set's range, and their mean does not grow after one day.",
            tuple(counts),
        ),
    )


def _pocket_target(summary: pl.DataFrame) -> Claim:
    ours = {each["data_set"]: each for each in summary.filter(method="temporal").to_dicts()}
    findings: tuple[Finding, ...] = ()
    if ours.keys() >= {HAPT, HAPT_TURNED}:
        fixed, loose = ours[HAPT], ours[HAPT_TURNED]
        figure = f"{loose['contexts']:.1f} contexts against {fixed['contexts']:.1f}"
        held = loose["contexts"] <= fixed["contexts"] + _MOST_ADDED_CONTEXTS
        findings = (Finding(HAPT_TURNED, figure, held),)
    rule = f"Turning the axes between stays adds at most {_MOST_ADDED_CONTEXTS:g} on average."
    return Claim("A device that shifts hardly adds contexts.", rule, findings)


def _by_data_set(summary: pl.DataFrame) -> pl.DataFrame:
    return summary.pivot("data_set", index="method", values="ari")


def _picture(name: str, lines: pl.DataFrame, simulated: bool) -> Picture:
    dots = lines.group_by(*_GROUP, "recording", maintain_order=True).agg(pl.col("ari").mean())
    dots = dots.with_columns(variant="method", method=pl.lit(""))
    figure = profile_figure(
        dots, ("variant", ""), {"ari": "ARI"}, simulated=simulated, joined=False
    )
    return Picture.of(name, "The ARI of each recording, and each data set's mean.", figure)
