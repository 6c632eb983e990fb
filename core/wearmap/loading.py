"""Opening a saved model."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from wearmap.errors import ModelFileError
from wearmap.model.archive import read_archive
from wearmap.model.context_map import ContextMap
from wearmap.online.state import StreamState
from wearmap.online.stream import ContextStream

if TYPE_CHECKING:
    from wearmap.estimator import ContextModel


def load(path: str | os.PathLike[str]) -> "ContextModel":
    """Open a model saved by `discover`, the window or `ContextModel.save`, or a stream's.

    Args:
        path: A model file, or the state of a stream.

    Returns:
        The fitted model, with its names.

    Example:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> wearmap.discover(simulate_day()).renamed({0: "asleep"}).model.save("model.npz")
        >>> wearmap.load("model.npz").contexts_[0].name
        'asleep'
    """
    from wearmap.estimator import ContextModel

    return ContextModel.from_context_map(load_context_map(Path(path)))


def load_context_map(path: Path, n_contexts: int | None = None) -> ContextMap:
    """What `load` opens, without the cost of importing scikit-learn."""
    kinds: dict[str, type[ContextMap | StreamState]]
    kinds = {"model": ContextMap, "stream state": StreamState}
    content = read_archive(path, kinds)
    learnt = ContextStream(content).context_map if isinstance(content, StreamState) else content
    if learnt is None:
        raise ModelFileError(f"{path} holds no model yet: its stream has not had enough rows.")
    return learnt if n_contexts is None else learnt.cut(n_contexts)
