"""The annotated data sets on which state detectors are compared, each as its literature uses it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from wearmap.arrays import Floats, Ints
from wearmap.errors import ReadError
from wearmap.readers.formats.pamap2 import PLACES
from wearmap.recording import Annotations, Recording
from wearmap.settings import FeatureSettings
from wearmap_studies.accuracy import daily
from wearmap_studies.accuracy.pocket import turned
from wearmap_studies.sources import Inventory, Source

HAPT, HAPT_TURNED = "HAPT", "HAPT turned"
PAMAP2_SUBJECTS = tuple(f"subject{number}" for number in range(101, 109))
TUNING = frozenset(
    [f"exp{number:02}_user{(number + 1) // 2:02}" for number in range(1, 9)]
    + [f"Subject{number}" for number in range(1, 5)]
    + [f"amc_86_{number:02}" for number in (1, 3, 8, 10, 14)]
    + ["subject1_walk"]
    + [f"user_{number}" for number in range(1, 7)]
    + ["test_sample_rpx_eng", "example_01"]
    + [f"person{number}" for number in range(1, 5)]
    + ["0BFC35E2", "4E98F91F", "797D145F"]
)
"""The series on which the temporal method's constants were chosen."""


@dataclass(frozen=True)
class Series:
    """One recording of a data set, not yet read."""

    name: str
    read: Callable[[], Recording]


@dataclass(frozen=True)
class Benchmark:
    """A data set, and what the temporal method aims for on it.

    Attributes:
        needs: The files that it takes, in words.
        target_ari: The least mean ARI.
        target_ratio: The greatest factor between the numbers of found and annotated contexts.
            None where the annotations are coarser than any contexts should be.
        peer_window: The window and the step, in samples, that E2USD and Time2State are given.
            None where they are not run.
        rest: The annotation, such as "in bed", that one context should match.
        target_f1: The least mean F1 of that context.
        target_contexts: The least and the most contexts in each recording of several days.
        postures: The annotations that should each have a context of their own.
    """

    name: str
    needs: str
    target_ari: float | None
    target_ratio: float | None
    peer_window: tuple[int, int] | None
    series: tuple[Series, ...]
    rest: str | None = None
    target_f1: float | None = None
    target_contexts: tuple[int, int] | None = None
    postures: tuple[str, ...] = ()


def find_benchmarks(data: Path | None, inventory: Inventory) -> list[Benchmark]:
    """Every data set, with those of its series that lie under `data`."""

    def named(pattern: str, read: Callable[[Path], Recording], up: int = 0) -> tuple[Series, ...]:
        files = sorted(data.rglob(pattern)) if data else []
        places = [(file, *file.parents)[up] for file in files]
        return tuple(Series(place.stem, partial(_guarded, read, place)) for place in places)

    def listed(
        format: str, read: Callable[[Source], Recording] = Source.read
    ) -> tuple[Series, ...]:
        return tuple(Series(source.name, partial(read, source)) for source in inventory.of(format))

    usc_had = named("a12t1.mat", read_usc_had, up=1)
    mocap = named("amc_86_*.4d", read_mocap)
    actrectut = named("subject*_walk/data.mat", read_actrectut, up=1)
    pamap2 = tuple(_pamap2_protocol(inventory.of("pamap2")))
    hapt, pocket = listed("hapt"), listed("hapt", lambda source: turned(source.read()))
    postures = ("lying", "sitting", "standing")
    wrists = listed("actiware", daily.read_actiware) + tuple(
        Series(source.name, partial(daily.read_with_sleep_diary, source))
        for source in inventory.of("actiwatch")
        if daily.sleep_diary(source)
    )
    armbands = listed("sensewear", daily.read_armband)
    # A participant is known by the first part of their UUID.
    phones = tuple(
        replace(each, name=each.name.partition("-")[0])
        for each in named("*.features_labels.csv*", daily.read_extrasensory)
    )
    return [
        Benchmark(HAPT, "its RawData folder", 0.75, 2, (256, 50), hapt, postures=postures),
        Benchmark(HAPT_TURNED, "HAPT", 0.75, 2, None, pocket, postures=postures),
        Benchmark("USC-HAD", "Subject*/a1t1.mat to a12t1.mat", 0.85, 1.5, (512, 50), usc_had),
        Benchmark("MoCap", "amc_86_*.4d with labels.csv", 0.83, 1.5, (256, 50), mocap),
        Benchmark("ActRecTut", "subject*_walk/data.mat", 0.83, 2, (128, 50), actrectut),
        Benchmark("MMASH", "its user_* folders", 0.55, 1.5, None, listed("mmash")),
        Benchmark(
            "Actigraphy",
            "Actiware exports, or AWD files with a NAME_sleepdiary",
            target_ari=0.5,
            target_ratio=None,
            peer_window=None,
            series=wrists,
            rest=daily.IN_BED,
            target_f1=0.92,
        ),
        Benchmark(
            "Armband",
            "SenseWear exports with 'Lying down'",
            target_ari=None,
            target_ratio=None,
            peer_window=None,
            series=armbands,
            rest=daily.LYING_DOWN,
            target_f1=0.88,
            target_contexts=(4, 9),
        ),
        Benchmark("ExtraSensory", "*.features_labels.csv.gz", 0.35, 2, None, phones),
        Benchmark("PAMAP2", "subject101.dat to subject108.dat", None, 2, (512, 100), pamap2),
    ]


def read_usc_had(folder: Path) -> Recording:
    """A subject's first trial of each of the twelve activities, joined with no break between."""
    trials = [loadmat(folder / f"a{number}t1.mat")["sensor_readings"] for number in range(1, 13)]
    labels = np.repeat(np.arange(1, 13), [len(trial) for trial in trials])
    return _recording(folder.name, np.vstack(trials), 100, labels)


def read_mocap(file: Path) -> Recording:
    """Four joint angles. `labels.csv`, beside the file, has `file,start,end,label`."""
    angles = np.loadtxt(file)
    spans = pl.read_csv(file.with_name("labels.csv")).filter(file=file.name)
    labels = np.full(len(angles), -1)
    for start, end, label in spans.select("start", "end", "label").rows():
        labels[start:end] = label
    return _recording(file.stem, angles, 120, labels)


def read_actrectut(folder: Path) -> Recording:
    """The first ten channels, with every label scored."""
    content = loadmat(folder / "data.mat")
    return _recording(folder.name, content["data"][:, :10], 32, content["labels"].ravel())


def read_pamap2(source: Source) -> Recording:
    """The nine accelerometer channels, with activity 0 scored as a class of its own."""
    whole = source.read()
    channels = tuple(f"{place}_acc_{axis}" for place in PLACES for axis in "xyz")
    track = whole.annotations["activity"]
    codes = np.where(track.codes < 0, len(track.names), track.codes)
    return replace(
        whole,
        samples=whole.samples[:, [whole.channels.index(name) for name in channels]],
        channels=channels,
        annotations={"activity": Annotations(codes, (*track.names, "other"))},
        features=FeatureSettings(),
    )


def _guarded(read: Callable[[Path], Recording], place: Path) -> Recording:
    try:
        return read(place)
    except (OSError, ValueError, LookupError, MatReadError, pl.exceptions.PolarsError) as error:
        raise ReadError(f"{place} cannot be read as its data set's ({error}).") from error


def _pamap2_protocol(sources: Sequence[Source]) -> Iterator[Series]:
    by_name = {source.name: source for source in sources}
    if by_name.keys() >= set(PAMAP2_SUBJECTS):
        yield from (Series(name, partial(read_pamap2, by_name[name])) for name in PAMAP2_SUBJECTS)


def _recording(name: str, samples: Floats, rate_hz: float, labels: Ints) -> Recording:
    known = (label if label >= 0 else None for label in labels.tolist())
    return Recording.from_array(samples, rate_hz, labels=known, name=name)
