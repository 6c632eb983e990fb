"""Compiled loops, and the threads that run them side by side."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numba

Loop = TypeVar("Loop", bound=Callable[..., Any])
Piece = TypeVar("Piece")
Result = TypeVar("Result")

N_THREADS: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def compiled(loop: Loop) -> Loop:
    """Compile a loop on first use and cache it on disk. It runs without the GIL."""
    options: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}
    try:
        return cast(Loop, numba.njit(cache=True, **options)(loop))
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        return cast(Loop, numba.njit(**options)(loop))


def in_parallel(work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
    """Apply `work` to each piece on all cores, and return the results in order.

    Unlike Numba's own parallel loops, this is safe to call from several threads at once, as the
    window and the online learner do. `work` must not itself call `in_parallel`.
    """
    if len(pieces) < 2 or N_THREADS < 2:
        return [work(piece) for piece in pieces]
    return list(_pool(os.getpid()).map(work, pieces))


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool per process, because threads do not survive a fork."""
    return ThreadPoolExecutor(N_THREADS, thread_name_prefix="wearmap-compute")
