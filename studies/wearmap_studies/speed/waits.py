"""What a user waits for: a day's report, the first run, many channels, and a week from a device."""

import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import polars as pl

from wearmap.progress import Progress
from wearmap.simulation import simulate
from wearmap_studies.results import Section, Table
from wearmap_studies.sources import take_inventory
from wearmap_studies.speed.processes import check_out, run_python, run_wearmap
from wearmap_studies.speed.workload import Sizes, memory_target, target

FIRST_RELEASE = "9b8255e"

_RATE_HZ = 50
_WIDE_SAMPLES = 4_500

WEEK_NOT_RUN = Section("A week from a device", not_run=("A week at 100 Hz needs --full.",))


def a_day(data: Path | None, sizes: Sizes, progress: Progress) -> Section:
    """`discover` with its report on an MMASH day, against the first release."""
    title = "A day with its report"
    real = take_inventory(data).of("mmash")[:1] if data else []
    with tempfile.TemporaryDirectory(prefix="wearmap-") as name:
        folder = Path(name)
        if (released := check_out(FIRST_RELEASE, folder / "released")) is None:
            return Section(title, not_run=(f"This needs a git clone that has {FIRST_RELEASE}.",))
        day = (
            (real[0].path, "--recording", real[0].name)
            if real
            else (simulate("mmash", folder / "day", hours=24),)
        )
        versions = {"now": {}, FIRST_RELEASE: released}

        def time_s(version: str, cache: str) -> float:
            environment = {"NUMBA_CACHE_DIR": str(folder / cache), **versions[version]}
            command = ("discover", *day, "--out", folder / "out")
            return run_wearmap(*command, environment=environment).time_s

        # The versions take turns, so that both meet the same load.
        runs = []
        for turn in range(repeats := min(3, sizes.repeats)):
            progress("Timing a day with its report", turn / repeats)
            for wait in ("the first run", "a later run"):
                runs += [(wait, each, time_s(each, f"cache {turn}")) for each in versions]

    times = pl.DataFrame(runs, ["wait", "version", "time_s"], orient="row")
    times = times.group_by("wait", "version", maintain_order=True).min()
    ratios = times.group_by("wait", maintain_order=True).agg(
        pl.col("time_s").first() / pl.col("time_s").last()
    )
    claim = target(
        f"A day with its report takes half as long as at {FIRST_RELEASE}.",
        dict(ratios.rows()),
        most=0.5,
    )
    text = "The first run after installing compiles, so it is timed with an empty cache."
    table = Table("day", title, times, main=True)
    return Section(title, text, (claim,), (table,), simulated=not real)


def many_channels(sizes: Sizes, progress: Progress) -> Section:
    """The paper's method makes 64 features of every fast channel."""
    costs = {}
    with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
        for done, n_channels in enumerate(sizes.channels):
            progress(f"Running {n_channels} channels", done / len(sizes.channels))
            noise = np.random.default_rng(0).normal(size=(_WIDE_SAMPLES, n_channels))
            frame = pl.DataFrame(noise * (1 + np.arange(_WIDE_SAMPLES)[:, None] // 500 % 3))
            frame.write_csv(path := Path(folder, "wide.csv"), float_precision=3)
            command = ("discover", path, "--rate", _RATE_HZ, "--out", Path(folder, "out"))
            costs[n_channels] = run_wearmap(*command)
    most = max(costs)
    claim = memory_target(f"{most} channels fit in memory.", costs[most].peak_memory_mb, 1500)
    lines = pl.DataFrame([{"channels": count, **vars(cost)} for count, cost in costs.items()])
    table = Table("channels", "Many channels", lines, main=True)
    text = f"discover with its report, on {_WIDE_SAMPLES:,} samples of noise at {_RATE_HZ} Hz."
    return Section(table.title, text, (claim,), (table,), simulated=True)


def a_week(progress: Progress) -> Section:
    """From a week of Axivity samples at 100 Hz to the report, against merely reading them."""
    if find_spec("actfast") is None:
        return Section(
            WEEK_NOT_RUN.title, not_run=('The comparison needs pip install ".[bench]".',)
        )
    progress("Running a week at 100 Hz", 0.0)
    with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
        run_wearmap("simulate", "cwa", "--out", path := Path(folder, "week.cwa"), "--hours", 168)
        command = ("discover", path, "--method", "temporal", "--out", Path(folder, "out"))
        bare = ("-c", "import actfast, sys; actfast.read(sys.argv[1])", path)
        rounds = [(run_wearmap(*command), run_python(*bare)) for _ in range(2)]
    ours, theirs = (min(each, key=lambda cost: cost.time_s) for each in zip(*rounds, strict=True))
    claims = (
        target(
            "A week's report takes little longer than actfast needs to read the file.",
            {"temporal": ours.time_s / theirs.time_s},
            most=3,
        ),
        memory_target("A week at 100 Hz fits a laptop's memory.", ours.peak_memory_mb, 3000),
    )
    costs = {"wearmap discover --method temporal": ours, "actfast.read": theirs}
    lines = pl.DataFrame([{"work": work, **vars(cost)} for work, cost in costs.items()])
    table = Table("week", WEEK_NOT_RUN.title, lines, main=True)
    return Section(table.title, "The better of two runs each.", claims, (table,), simulated=True)
