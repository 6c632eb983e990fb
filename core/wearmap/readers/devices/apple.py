"""Apple Health's export.xml.

Real exports take gigabytes, and those of several iOS versions are not well-formed XML. So the
records are picked out of the text piece by piece, and no XML parser is involved.
"""

import re
from collections.abc import Iterator

import polars as pl

from wearmap import limits
from wearmap.channels import ChannelKind
from wearmap.errors import ReadError
from wearmap.notes import counted
from wearmap.progress import Progress
from wearmap.readers.alignment import align
from wearmap.readers.clocks import local_clock
from wearmap.readers.files import File
from wearmap.readers.minutes import Series, on_minutes
from wearmap.readers.options import ReadOptions
from wearmap.readers.signals import Contents, Signal, Span, cut_short, is_simulated, snake_case
from wearmap.readers.text import opening_lines
from wearmap.recording import Note, Recording

_QUANTITY, _SLEEP = "HKQuantityTypeIdentifier", "HKCategoryTypeIdentifierSleepAnalysis"
_WORKOUT = "HKWorkoutActivityType"
_THROUGH_THE_DAY: dict[str, tuple[str, ChannelKind]] = {
    "HeartRate": ("heart_rate", "heart"),
    "StepCount": ("steps", "activity"),
    "DistanceWalkingRunning": ("distance", "activity"),
    "ActiveEnergyBurned": ("active_energy", "activity"),
    "FlightsClimbed": ("flights_climbed", "activity"),
    "PushCount": ("wheelchair_pushes", "activity"),
}
"""The quantities that are channels by default. The rest, such as body mass, are rare readings."""
_AMOUNT = re.compile(r"Count$|^Distance|Burned$|Climbed$|Time$|^TimeIn|^Dietary")
_TAG = re.compile(rb"<(?:Record|Workout)\s[^<]*>")
_PIECE_BYTES = 2**23


def claims(file: File) -> bool:
    text = " ".join(opening_lines(file)).lstrip()
    return text.startswith("<") and bool(re.search(r"<(!DOCTYPE )?HealthData\b", text))


def is_side_file(file: File, claimed: File) -> bool:
    """The export's folder also holds routes, electrocardiograms and a clinical document."""
    beside = r"(electrocardiograms|workout-routes|clinical-records)[/\\].*|.*_cda\.xml"
    return bool(re.fullmatch(beside, file.where.removeprefix(claimed.folder)))


def read(name: str, file: File, options: ReadOptions, progress: Progress) -> Recording:
    notes: list[Note] = []
    tables = [_as_table(tags) for tags in _tags(name, file, progress, notes) if tags]
    records = pl.concat(tables) if tables else _as_table([])
    if n_undated := records["start_s"].null_count():
        notes.append(Note(f"Left out {counted(n_undated, 'record')} with no readable date.", True))
    records = records.drop_nulls(["start_s", "type"]).sort("start_s")
    by_type = {str(key): rows for (key,), rows in records.group_by("type", maintain_order=True)}
    series = [
        _series(key.removeprefix(_QUANTITY), rows, notes)
        for key, rows in sorted(by_type.items())
        if key.startswith(_QUANTITY) and rows["value"].is_finite().any()
    ]
    if not series:
        raise ReadError(f"{file.where} is an Apple Health export that holds no measurements.")
    series.sort(key=lambda each: each.signal.name not in ("heart_rate", "steps"))
    sensor, grid_notes = on_minutes(file.where, series, options)
    first = records.filter(pl.col("start_s") >= sensor.time_s[0]).row(0, named=True)
    zero, clock_note = local_clock(sensor.time_s[0], first["offset_s"])
    workouts = [rows for key, rows in by_type.items() if key.startswith(_WORKOUT)]
    contents = Contents(
        [sensor],
        zero=zero,
        device="Apple Health",
        tracks={
            "sleep": _spans(by_type.get(_SLEEP, records.clear()), "category"),
            "workout": [span for rows in workouts for span in _spans(rows, "type")],
        },
        notes=[clock_note, *notes, *grid_notes],
        simulated=is_simulated(file.opening),
        label_rows=False,
    )
    return align(name, file, contents, options, progress)


def _tags(name: str, file: File, progress: Progress, notes: list[Note]) -> Iterator[list[bytes]]:
    """The opening tags of the records and workouts, in batches."""
    rest = b""
    for chunk, done in file.chunks(_PIECE_BYTES):
        progress(f"Reading {name}", done)
        text = rest + chunk
        limits.require_no_entities(file.where, text)
        end = max(text.rfind(b"<"), 0)
        rest, remedy = text[end:], "It is probably damaged."
        limits.require_within(
            file.where, "bytes in a tag", len(rest), limits.MAX_LINE_BYTES, remedy
        )
        yield _TAG.findall(text, 0, end)
    if not rest.startswith(b"</HealthData"):
        yield _TAG.findall(rest)
        notes.append(cut_short(file.where))


def _as_table(tags: list[bytes]) -> pl.DataFrame:
    """A few numbers and codes for each tag, so that the text need not be kept."""

    def attribute(name: str) -> pl.Expr:
        return pl.col("tag").str.extract(rf' {name}="([^"]*)"')

    def seconds(digits: pl.Expr) -> pl.Expr:
        return digits.str.to_datetime("%Y%m%d%H%M%S%z", strict=False).dt.epoch("s").cast(pl.Float64)

    def digits(name: str) -> pl.Expr:
        """Early versions write 20150616071820-0700 for 2015-06-16 07:18:20 -0700."""
        return attribute(name).str.replace(r"^(\d+)-(\d+)-(\d+) (\d+):(\d+):(\d+) ", "$1$2$3$4$5$6")

    texts = pl.DataFrame(
        {"tag": [tag.decode(errors="replace") for tag in tags]}, {"tag": pl.String}
    )
    cells = texts.select(
        type=attribute("(?:type|workoutActivityType)"),
        source=attribute("source(?:Name)?").fill_null(""),
        unit=attribute("unit").fill_null(""),
        value=attribute("value"),
        start=digits("startDate"),
        end=digits("endDate"),
    )
    start_s = seconds(pl.col("start"))
    return cells.select(
        pl.col("type", "source", "unit").cast(pl.Categorical),
        category=pl.when(pl.col("type") == _SLEEP).then("value").cast(pl.Categorical),
        value=pl.col("value").cast(pl.Float64, strict=False),
        start_s=start_s,
        end_s=pl.max_horizontal(seconds(pl.col("end")), start_s),
        offset_s=(seconds(pl.col("start").str.head(14) + "+0000") - start_s).cast(pl.Int32),
    )


def _series(quantity: str, rows: pl.DataFrame, notes: list[Note]) -> Series:
    name, kind = _THROUGH_THE_DAY.get(quantity, (snake_case(quantity), None))
    rows = rows.filter(pl.col("value").is_finite() & ((pl.col("value") > 0) | (kind != "heart")))
    unit = min(rows["unit"].mode(), default="")
    if n_other := int((rows["unit"] != unit).sum()):
        text = f"Left out {counted(n_other, 'record')} of {name!r} in another unit than {unit}."
        notes.append(Note(text, alters_data=True))
        rows = rows.filter(pl.col("unit") == unit)
    unit = "bpm" if kind == "heart" else unit
    signal = Signal(name, rows["value"].to_numpy(), unit, kind, quantity in _THROUGH_THE_DAY)
    if not _AMOUNT.search(quantity):
        return Series(signal, rows["start_s"].to_numpy())
    sources = rows["source"].to_physical().to_numpy()
    return Series(signal, rows["start_s"].to_numpy(), rows["end_s"].to_numpy(), sources)


def _spans(rows: pl.DataFrame, label_column: str) -> list[Span]:
    """With labels such as "asleep core" for HKCategoryValueSleepAnalysisAsleepCore."""
    prefix = rf"^(HKCategoryValueSleepAnalysis|{_WORKOUT})"
    return [
        Span(start_s, end_s, snake_case(re.sub(prefix, "", label or "")).replace("_", " "))
        for start_s, end_s, label in rows.select("start_s", "end_s", label_column).iter_rows()
    ]
