"""Step 8 of the method: learning as the data arrives, under context ids that last."""

from wearmap.online.learner import Update
from wearmap.online.stream import ContextStream, Verdicts

__all__ = ["ContextStream", "Update", "Verdicts"]
