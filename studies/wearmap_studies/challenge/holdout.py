"""Scoring `teach`, and the paper's map beside it, on items whose labels neither has seen."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Ints
from wearmap.recording import Annotations
from wearmap_studies.challenge.teaching import Learner
from wearmap_studies.challenge.units import UnitMap, name_units

BUDGETS = (1, 2, 5, 10, 30)
"""How many labels of each class are given, before all are."""
SEEDS = (0, 1, 2)
COMPONENTS = (5, 20)

ALL = "all"
TEACH, MAJORITY = "teach", "majority class"
MAPS = {f"map of {n} components": n for n in COMPONENTS}


@dataclass(frozen=True)
class Line:
    """`balanced_accuracy` is the mean, over the classes held out, of the share that is right."""

    task: str
    held_out_part: int
    labels_per_class: str
    seed: int | None
    method: str
    labels: int
    scored: int
    accuracy: float
    balanced_accuracy: float


def score_part(
    learner: Learner, tasks: Mapping[str, Annotations], folds: Ints, part: int
) -> list[Line]:
    """Hold out the items of one fold, and score every method at every budget on each task."""
    held_out = folds == part
    rows = np.concatenate([each.rows.values for each in learner.wearers])
    maps = {name: UnitMap.fit(rows[~held_out], n) for name, n in MAPS.items()}
    units = {name: each.units(rows) for name, each in maps.items()}
    lines = []
    for task, track in tasks.items():
        codes = track.codes
        known, asked = (np.flatnonzero((codes >= 0) & each) for each in (~held_out, held_out))
        if not len(known) or not len(asked):
            continue
        for budget, seed, given in draws(known, codes):
            guesses = {TEACH: learner.guesses(given, codes[given])[asked]}
            for name, own in units.items():
                names = name_units(maps[name].som.codebook, own[given], codes[given])
                guesses[name] = names[own[asked]]
            guesses[MAJORITY] = np.full(len(asked), np.bincount(codes[known]).argmax())
            about = task, part + 1, budget, seed
            lines += [
                Line(*about, method, len(given), len(asked), *accuracies(codes[asked], each))
                for method, each in guesses.items()
            ]
    return lines


def draws(known: Ints, codes: Ints) -> Iterator[tuple[str, int | None, Ints]]:
    """Each budget and seed, with the items whose labels are given: a few of each class, or all."""
    classes = [known[codes[known] == code] for code in np.unique(codes[known])]
    for budget in BUDGETS:
        for seed in SEEDS:
            rng = np.random.default_rng(seed)
            yield str(budget), seed, np.concatenate([rng.permutation(c)[:budget] for c in classes])
    yield ALL, None, known


def accuracies(truth: Ints, guesses: Ints) -> tuple[float, float]:
    """The plain accuracy and the balanced one."""
    right, sizes = np.bincount(truth, weights=truth == guesses), np.bincount(truth)
    return float(right.sum() / len(truth)), float(np.mean(right[sizes > 0] / sizes[sizes > 0]))
