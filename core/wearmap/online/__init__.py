"""Step 8 of the method: learning as the data arrives, under context ids that last."""

from wearmap.online.records import Update
from wearmap.online.stream import ContextStream
from wearmap.online.verdicts import Verdicts

__all__ = ["ContextStream", "Update", "Verdicts"]
