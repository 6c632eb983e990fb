"""Step 8 of the method: learning as the data arrives, under context ids that last."""

from wearmap.online.learner import Update
from wearmap.online.replay import OnlineDiscovery, discover_online
from wearmap.online.stream import ContextStream, Verdicts

__all__ = ["ContextStream", "OnlineDiscovery", "Update", "Verdicts", "discover_online"]
