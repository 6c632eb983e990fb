"""What a stream's state file holds."""

from dataclasses import dataclass, field

import wearmap.teaching  # noqa: F401 - A taught model's labeller must be known for its file to open.
from wearmap.features.streaming import RowStream
from wearmap.online.describing import SignalSample
from wearmap.online.forecasting import Habits
from wearmap.online.learner import LearnerState
from wearmap.online.resuming import Bookmark
from wearmap.online.timing import ClockRepair


@dataclass(frozen=True, eq=False)
class StreamState:
    """All that a stream needs to go on as if it had not stopped.

    Attributes:
        origin_s: The time of the stream's first sample.
        simulated: Whether simulated data has gone into it.
        latest: The context of the latest row.
        signals: None in format version 1.
    """

    learner: LearnerState
    rows: RowStream
    origin_s: float = 0.0
    simulated: bool = False
    bookmark: Bookmark = field(default_factory=Bookmark)
    latest: int | None = None
    clock: ClockRepair = field(default_factory=ClockRepair)
    habits: Habits = field(default_factory=Habits)
    signals: SignalSample | None = None
