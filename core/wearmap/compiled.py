"""Compiled loops, and the threads that run them side by side."""

# Numba's cache has no type annotations.
# mypy: allow-untyped-calls

import logging
import os
import pickle
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

Loop = TypeVar("Loop", bound=Callable[..., Any])
Piece = TypeVar("Piece")
Result = TypeVar("Result")

N_THREADS: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def compiled(loop: Loop) -> Loop:
    """Compile a loop on first use and cache it on disk. It runs without the GIL.

    A user waits for the compiler once. It takes longest over allocating arrays, and over loops
    that call other loops, so both are best left to the Python caller.
    """
    options: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
    options["no_cfunc_wrapper"] = True
    dispatcher: Any = numba.njit(nogil=True, **options)(loop)
    with suppress(RuntimeError):  # Neither the install nor the user's cache folder can be written.
        dispatcher._cache = _OptionalCache(loop)
    return cast(Loop, dispatcher)


class _CheckedEntries(CompileResultCacheImpl):
    """Entries with a checksum, since damaged machine code would crash the process."""

    def reduce(self, cres: Any) -> tuple[int, bytes]:
        entry = numba.core.serialize.dumps(super().reduce(cres))
        return zlib.crc32(entry), entry

    def rebuild(self, target_context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, entry = payload
        if zlib.crc32(entry) != checksum:
            raise ValueError("a damaged entry")
        return super().rebuild(target_context, pickle.loads(entry))


class _OptionalCache(FunctionCache):
    """Numba's cache, except that damage or a full disk costs only the time to compile."""

    _impl_class = _CheckedEntries

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            loaded = super().load_overload(sig, target_context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            loaded = None
            with suppress(OSError):
                self.flush()
        if loaded is None:
            _announce_compiling()
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


@cache
def _announce_compiling() -> None:
    logging.getLogger("wearmap").info(
        "Compiling for this computer, which takes a few seconds. Later runs start at once."
    )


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


def one_blas_thread() -> AbstractContextManager[object]:
    """For a run of many small matrix products, on which waking other threads only loses time."""
    limit: AbstractContextManager[object] = _blas().limit(limits=1)
    return limit


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
