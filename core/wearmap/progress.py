"""How long work reports on itself, without knowing who listens."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float], None]
"""Called with a stage ("Training the map") and the share of it that is done, from 0 to 1.

To cancel the work, raise from the callback: the exception passes through untouched.
"""


def silent(stage: str, done: float) -> None:
    """The progress callback that ignores everything."""
