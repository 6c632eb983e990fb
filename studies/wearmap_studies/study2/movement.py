"""The movement study (section 4.2.2): does a map of one session classify the next?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from wearmap.progress import Progress
from wearmap.recording import HIGH_RATE_HZ, Recording
from wearmap.settings import METHODS
from wearmap_studies.excerpts import excerpt, stretch_numbers
from wearmap_studies.gathering import gather
from wearmap_studies.judging import GROUP, claim, means, tabulate
from wearmap_studies.results import Claim, Picture, Section, Spread, Table
from wearmap_studies.sources import Inventory, LeftOut, Source
from wearmap_studies.study2.ribbons import Ribbons, ribbons_figure
from wearmap_studies.study2.trials import Bout, Line, try_method

_FORMATS = {"hapt": "HAPT", "pamap2": "PAMAP2", "bbdc2019": "BBDC 2019"}
_BLOCK_S = 60
_PAPER_LAG_S = 4
_NEARLY_ALL = 0.9

_TEXT = """\
A model is fitted without annotations. Each context is then named after the annotation that is \
commonest in it, in the training data alone, and the test data is classified. In HAPT, a person's \
first recording trains and their second tests. PAMAP2 and tables have one recording a person, so \
its minutes train and test in turn, which is an easier task. In BBDC 2019 a person's clips do, \
and each clip counts once. “Majority” always answers with the commonest training annotation. \
“Training accuracy” shows how well the contexts separate the movements at all; the drop from it \
is the cost of new data.

A bout is an unbroken run of one annotation, and is right if most of it is. The lag runs from the \
start of a bout that follows another movement until its first right label; bouts that never get \
one have no lag, and count as late. “Lag” is for labels at the centre of their window, as \
wearmap classify gives them, and “live lag” for those of wearmap stream, which must wait for \
the window's end. HAPT and PAMAP2 leave the moments of change unannotated, which shortens both."""


@dataclass(frozen=True)
class _Measured:
    lines: list[Line]
    bouts: list[Bout]
    ribbons: Ribbons | None


def study(found: Inventory, progress: Progress) -> tuple[Section, tuple[LeftOut, ...]]:
    seconds, alone = second_recordings(found.of("hapt"))
    sources = [*seconds, *found.of("pamap2", "bbdc2019", "table")]
    measured = gather(partial(_measure, seconds), sources, progress, "Movements")
    left_out = [LeftOut(each.key, "It is the person's only recording.") for each in alone]
    return _section(measured.results, measured.simulated), (*left_out, *measured.left_out)


def second_recordings(sources: Sequence[Source]) -> tuple[dict[Source, Source], list[Source]]:
    """Each HAPT user's first recording with their second, and the recordings that have none."""
    users: dict[str, list[Source]] = {}
    for source in sources:
        users.setdefault(source.name.rpartition("_user")[2], []).append(source)
    pairs = {own[0]: own[1] for own in users.values() if len(own) > 1}
    return pairs, [own[0] for own in users.values() if len(own) == 1]


def _measure(
    seconds: Mapping[Source, Source], source: Source, first: Recording
) -> _Measured | None:
    if first.rate_hz < HIGH_RATE_HZ or not first.annotations:
        return None
    if source in seconds:
        training, test = first, seconds[source].read()
    else:
        turns = stretch_numbers(first) if first.clips else first.time_s // _BLOCK_S
        training, test = excerpt(first, turns % 2 == 0), excerpt(first, turns % 2 == 1)
    trials = {method: try_method(training, test, method) for method in METHODS}
    lines = [each.line for each in trials.values()]
    if test.clips:
        return _Measured(lines, [], None)
    ribbons = Ribbons.of(test, {method: each.guesses for method, each in trials.items()})
    return _Measured(lines, [bout for each in trials.values() for bout in each.bouts], ribbons)


def _section(measured: Mapping[Source, _Measured], simulated: bool) -> Section:
    lines = tabulate({source: each.lines for source, each in measured.items()})
    bouts = tabulate({source: each.bouts for source, each in measured.items()})
    changes = bouts.filter("change") if bouts.height else bouts
    claims, formats = _claims(lines, changes), {source.format for source in measured}
    not_run = tuple(
        f"The movement study found no recording of {name} that it can use."
        for format, name in _FORMATS.items()
        if format not in formats
    )
    if lines.is_empty():
        return Section("Movements", claims=claims, not_run=not_run)

    tables = [Table("movement_means", "Movements", means(lines, lines.columns[3:]), main=True)]
    if changes.height:
        lags = changes.group_by(GROUP, maintain_order=True).agg(
            pl.len().alias("changes"),
            pl.col("lag_s").null_count().alias("never_right"),
            pl.col("lag_s", "live_lag_s").cast(pl.Float64).mean().name.prefix("mean_"),
            pl.col("lag_s", "live_lag_s").max().name.prefix("longest_"),
        )
        tables.append(Table("lag_means", "The lag at changes", lags, main=True))
    tables.append(Table("movement", "Movements, for each person", lines))
    tables += [Table("bouts", "Every bout", bouts)] if bouts.height else []

    pictures: dict[str, Picture] = {}
    for source, each in measured.items():
        if each.ribbons and source.format not in pictures:
            caption = f"The test data of the first person in {source.data_set}, and its labels."
            figure = ribbons_figure(each.ribbons, simulated=simulated)
            pictures[source.format] = Picture.of(f"movement_{source.format}", caption, figure)
    shown = tuple(pictures.values())
    return Section("Movements", _TEXT, claims, tuple(tables), shown, not_run, simulated)


def _claims(lines: pl.DataFrame, changes: pl.DataFrame) -> tuple[Claim, ...]:
    return (
        claim(
            "Six movements give six clusters.",
            "Holds if the mean number of contexts is within a quarter of that of the movements.",
            lines,
            _one_context_per_movement,
        ),
        claim(
            "All movements of the test data are classified correctly.",
            f"The paper had six bouts. Over many more, it holds if on average {_NEARLY_ALL:.0%} "
            "of a person's are right.",
            lines,
            _bouts_are_right,
        ),
        claim(
            f"The lag at a change is 0 to {_PAPER_LAG_S} s, and 1 s on average.",
            f"Holds if at least {_NEARLY_ALL:.0%} of the changes are followed within "
            f"{_PAPER_LAG_S} s.",
            changes,
            _followed_in_time,
        ),
    )


def _one_context_per_movement(lines: pl.DataFrame) -> tuple[str, bool]:
    contexts, movements = Spread.of(lines["contexts"]), Spread.of(lines["movements"]).mean
    figure = f"{contexts:.1f} contexts for {movements:.3g} movements"
    return figure, abs(contexts.mean - movements) <= movements / 4


def _bouts_are_right(lines: pl.DataFrame) -> tuple[str, bool]:
    right, accuracy = Spread.of(lines["bouts_right"]), Spread.of(lines["accuracy"])
    return f"{right:.0%} of bouts; accuracy {accuracy.mean:.0%}", right.mean >= _NEARLY_ALL


def _followed_in_time(changes: pl.DataFrame) -> tuple[str, bool]:
    lags = changes["lag_s"].cast(pl.Float64)
    in_time = float(np.mean(lags.to_numpy() <= _PAPER_LAG_S))
    figure = f"{in_time:.0%} of {len(lags)} changes; lag {Spread.of(lags):.1f} s"
    return figure, in_time >= _NEARLY_ALL
