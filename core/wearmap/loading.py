"""Opening a saved model."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from wearmap.model.archive import read_archive
from wearmap.model.context_map import ContextMap

if TYPE_CHECKING:
    from wearmap.model.estimator import ContextModel


def load(path: str | os.PathLike[str]) -> "ContextModel":
    """Open a model saved by `discover`, the window or `ContextModel.save`."""
    from wearmap.model.estimator import ContextModel

    return ContextModel.from_context_map(load_context_map(Path(path)))


def load_context_map(path: Path) -> ContextMap:
    """What `load` opens, without the cost of importing scikit-learn."""
    return read_archive(path, {"model": ContextMap})
