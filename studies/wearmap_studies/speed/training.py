"""Training the map, and the whole fit, beside the peers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from wearmap.arrays import Floats
from wearmap.estimator import ContextModel
from wearmap.model.grid import HexGrid
from wearmap.model.projection import fit_projection
from wearmap.model.som import (
    FIRST_RADIUS,
    LAST_RADIUS,
    SelfOrganizingMap,
    train_map,
    train_map_with_minisom,
)
from wearmap.progress import Progress
from wearmap_studies.results import Claim, Section, Table
from wearmap_studies.speed import peers
from wearmap_studies.speed.workload import Sizes, Workload, target, timed

_EPOCHS = 10
_RADII = np.append(np.linspace(FIRST_RADIUS, LAST_RADIUS, 3), [LAST_RADIUS] * (_EPOCHS - 3))
_GRID = HexGrid()
_OURS, _MINISOM, _XPYSOM = "wearmap", "MiniSom", "XPySom"

_TEXT = f"""\
Each trainer gets the same five components, the same hexagonal map of 20 by 23 and the same first \
codebook, and runs {_EPOCHS} epochs while a Gaussian's radius falls from 3 to 1 on its own \
schedule. MiniSom runs train_batch_offline. XPySom's rows of units are moved closer, to make its \
hexagons regular like the others'. The errors of all are measured by the same code.

The whole fit is ContextModel.fit with its defaults, which train for 20 epochs: projection, map, \
every k, elimination and descriptions. Beside it stands the same pipeline made of scikit-learn \
and {_EPOCHS} epochs of MiniSom."""


@dataclass(frozen=True)
class Line:
    rows: int
    trainer: str
    time_ms: float
    quantization_error: float
    topographic_error: float | None = None


def section(workload: Workload, sizes: Sizes, progress: Progress) -> Section:
    trainers: dict[str, Callable[[Floats], SelfOrganizingMap]] = {
        _OURS: partial(train_map, grid=_GRID, radii=_RADII),
        _MINISOM: partial(train_map_with_minisom, grid=_GRID, n_epochs=_EPOCHS),
    }
    if peers.load_xpysom():
        trainers[_XPYSOM] = partial(peers.train_map_with_xpysom, grid=_GRID, n_epochs=_EPOCHS)

    lines: dict[tuple[int, str], Line] = {}
    for n_rows in (sizes.small, sizes.large):
        rows = workload.rows(n_rows)
        projected = fit_projection(rows).transform(rows)
        for name, trainer in trainers.items():
            progress(f"Training {name} on {n_rows:,} rows", len(lines) / (2 * len(trainers)))
            quick = name == _OURS or (name, n_rows) == (_XPYSOM, sizes.small)
            time_s, som = timed(partial(trainer, projected), sizes.repeats if quick else 1)
            errors = som.quantization_error(projected), som.topographic_error(projected)
            lines[n_rows, name] = Line(n_rows, name, 1000 * time_s, *errors)

    progress("Timing the whole fit", 0.0)
    fits = _whole_fits(workload.rows(sizes.small), sizes.repeats)
    claims = (
        _speedup_claim(lines, _MINISOM, sizes.small, least=150),
        _speedup_claim(lines, _XPYSOM, sizes.small, least=20),
        _speedup_claim(lines, _XPYSOM, sizes.large, least=80),
        target(
            "The quantization error is no worse than a peer's.",
            {
                f"{name}, {n_rows:,} rows": lines[n_rows, _OURS].quantization_error
                / line.quantization_error
                for (n_rows, name), line in lines.items()
                if name != _OURS
            },
            most=1,
        ),
        target(
            f"The whole fit is faster than {_EPOCHS} epochs of MiniSom alone.",
            {f"{sizes.small:,} rows": lines[sizes.small, _MINISOM].time_ms / fits[0].time_ms},
            least=30,
        ),
    )
    tables = (
        Table("training", "Training the map", _frame(list(lines.values())), main=True),
        Table("whole_fit", "The whole fit", _frame(fits).drop("topographic_error"), main=True),
    )
    not_run = () if _XPYSOM in trainers else ("XPySom needs wearmap's bench extra.",)
    return Section("Training", _TEXT, claims, tables, not_run=not_run, simulated=workload.simulated)


def _whole_fits(rows: Floats, repeats: int) -> list[Line]:
    ours_s, model = timed(lambda: ContextModel().fit(rows), repeats)
    theirs_s, (_, error) = timed(lambda: peers.fit_from_parts(rows, _GRID, _EPOCHS))
    return [
        Line(len(rows), _OURS, 1000 * ours_s, model.context_map_.quantization_error),
        Line(len(rows), "MiniSom and scikit-learn", 1000 * theirs_s, error),
    ]


def _speedup_claim(
    lines: dict[tuple[int, str], Line], peer: str, n_rows: int, least: float
) -> Claim:
    ours, theirs = lines[n_rows, _OURS], lines.get((n_rows, peer))
    ratios = {peer: theirs.time_ms / ours.time_ms} if theirs else {}
    return target(f"Training on {n_rows:,} rows is faster than {peer}'s.", ratios, least)


def _frame(lines: list[Line]) -> pl.DataFrame:
    time_ms = pl.col("time_ms")
    return pl.DataFrame(lines).with_columns(times_ours=time_ms / time_ms.first().over("rows"))
