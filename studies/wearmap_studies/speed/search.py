"""The best-unit search against the most that the machine can multiply."""

import numpy as np
import polars as pl

from wearmap.arrays import blocks
from wearmap.compiled import N_THREADS
from wearmap.model.grid import HexGrid
from wearmap.model.nearest import PAIRS_WORTH_A_THREAD, nearest
from wearmap.model.projection import fit_projection
from wearmap.model.som import train_map
from wearmap.progress import Progress
from wearmap_studies.results import Claim, Finding, Section, Table
from wearmap_studies.speed.workload import Sizes, Workload, timed

_TEXT = """\
A search counts as two operations for each row, unit and component. Its comparisons are not \
counted. The yardstick is numpy's product of two large float32 matrices, on all cores."""


def section(workload: Workload, sizes: Sizes, progress: Progress) -> Section:
    progress("Timing the best-unit search", 0.0)
    rows = workload.rows(sizes.large)
    rows = fit_projection(rows).transform(rows)
    codebook = train_map(rows[:: len(rows) // sizes.small], HexGrid()).codebook
    # Pieces this small are not shared among threads.
    pieces = blocks(len(rows), PAIRS_WORTH_A_THREAD // len(codebook) - 1)
    one_s, _ = timed(lambda: [nearest(rows[each], codebook) for each in pieces], 4 * sizes.repeats)
    all_s, _ = timed(lambda: nearest(rows, codebook), 4 * sizes.repeats)

    side = sizes.small // 2
    matrix = np.random.default_rng(0).random((side, side), dtype=np.float32)
    product_s, _ = timed(lambda: matrix @ matrix, sizes.repeats)
    operations = 2 * len(rows) * codebook.size
    rates = np.array([operations / one_s, operations / all_s, 2 * side**3 / product_s]) / 1e9
    frame = pl.DataFrame(
        {
            "work": ["search, 1 thread", f"search, {N_THREADS} threads", "matrix product"],
            "gflops": rates,
            "share_of_product": rates / rates[-1],
        }
    )
    figure = f"{rates[1] / rates[2]:.0%} of the product's rate, {one_s / all_s:.2f}x one thread"
    claim = Claim(
        "The best-unit search uses every core, and vector instructions.",
        "Reported as a share of the matrix product's rate.",
        (Finding(f"{N_THREADS} threads", figure, held=None, timed=True),),
    )
    table = Table("search", "The best-unit search", frame, main=True)
    return Section(table.title, _TEXT, (claim,), (table,), simulated=workload.simulated)
