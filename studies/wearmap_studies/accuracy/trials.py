"""Every method on one series: the lines from which all the tables are made."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, partial

import numpy as np
from threadpoolctl import threadpool_limits

from wearmap.arrays import Ints
from wearmap.errors import WearmapError
from wearmap.recording import Recording
from wearmap.timeline import DAY_S
from wearmap_studies.accuracy import detectors, peers
from wearmap_studies.accuracy.benchmarks import TUNING, Benchmark, Series
from wearmap_studies.accuracy.scores import Agreement, are_apart, best_f1
from wearmap_studies.excerpts import excerpt
from wearmap_studies.scoring import scored_codes
from wearmap_studies.sources import LeftOut

SEEDS = (0, 1, 2)


@dataclass(frozen=True)
class Trials:
    """What one series gave: a line for each method or variant, and each seed."""

    simulated: bool
    methods: list[dict[str, object]] = field(default_factory=list)
    variants: list[dict[str, object]] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


def try_all(peer_names: Sequence[str], item: tuple[Benchmark, Series]) -> Trials:
    """Run and score each method. Peers, being slow, get the first seed only."""
    benchmark, series = item
    annotated = series.read()
    codes, recording = scored_codes(annotated), replace(annotated, annotations={})
    n_states = len(np.unique(codes[codes >= 0]))
    if n_states < 2:
        raise WearmapError("It has fewer than two annotations to tell apart.")

    track = annotated.track()
    assert track is not None
    samples_of = {name: codes == code for code, name in enumerate(track.names)}

    def line(method: str, seed: int, labels: Ints) -> dict[str, object]:
        where = {"data_set": benchmark.name, "recording": series.name}
        what = {"tuning": series.name in TUNING, "method": method, "seed": seed}
        scores: dict[str, object] = asdict(Agreement.of(codes, labels))
        if benchmark.rest in samples_of:
            scores["f1"] = best_f1(samples_of[benchmark.rest][codes >= 0], labels[codes >= 0])
        if postures := [samples_of[name] for name in benchmark.postures if name in samples_of]:
            scores["postures_apart"] = float(are_apart(postures, labels))
        return where | what | scores

    def timed(method: str, detect: Callable[[Recording, int], Ints], seed: int) -> None:
        # Idle BLAS threads spin, and would be counted.
        with threadpool_limits(1):
            started = time.process_time()
            labels = detect(recording, seed)
            cpu_s = time.process_time() - started
        trials.methods.append(line(method, seed, labels) | {"cpu_s": cpu_s})

    trials = Trials(recording.simulated)
    _load_compiled_loops()
    for seed in SEEDS:
        timed("temporal", partial(detectors.own_method, "temporal"), seed)
        if benchmark.target_contexts:
            first_day = excerpt(recording, recording.time_s < DAY_S)
            labels = detectors.own_method("temporal", first_day, seed)
            trials.methods[-1]["first_day_contexts"] = len(np.unique(labels[labels >= 0]))
        timed("paper", partial(detectors.own_method, "paper"), seed)
        timed("k-means (told k)", partial(detectors.k_means, n_states), seed)
        for name, labels in detectors.ablations(recording, seed):
            trials.variants.append(line(name, seed, labels))
    task = peers.Task(recording.n_samples, n_states, benchmark.peer_window)
    for name in peer_names:
        try:
            if detect := peers.prepare(name, task):
                timed(name, detect, SEEDS[0])
        except Exception as error:  # Another project's fault must not cost the other results.
            cause = f"{type(error).__name__}: {error}"
            trials.left_out.append(LeftOut(f"{name} on {series.name}", cause))
    return trials


@cache
def _load_compiled_loops() -> None:
    """Once in each process, so that the first series does not pay for it."""
    noise = Recording.from_array(np.random.default_rng(0).normal(size=(1000, 2)), rate_hz=20)
    detectors.own_method("temporal", noise, 0)
    detectors.own_method("paper", noise, 0)
