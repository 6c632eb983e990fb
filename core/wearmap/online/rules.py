"""What stays the same for the life of a learner."""

from dataclasses import dataclass, replace
from typing import Self

from wearmap.errors import SettingError
from wearmap.features.plan import FeaturePlan
from wearmap.methods import Method, method_for
from wearmap.methods.tracker import Tracker
from wearmap.model.context_map import ContextMap
from wearmap.settings import ModelSettings, OnlineSettings

LOW_RATE_BUFFER_S, HIGH_RATE_BUFFER_S = 4 * 3600.0, 120.0
LEAST_BUFFER_ROWS = 30

_CLIPS_PER_BUFFER = 100
_TRAINING_ALLOWANCE_S = 5.0


@dataclass(frozen=True)
class Rules:
    """The features, the settings, and `OnlineSettings` with its times turned into rows.

    Attributes:
        buffer_rows: How many new rows there are from one new map to the next.
        memory_rows: How many older rows are kept beside them.
        delay_rows: How many rows the old model still classifies once a buffer is full.
    """

    plan: FeaturePlan
    settings: ModelSettings
    buffer_rows: int
    memory_rows: int
    recalibrate_below: float = OnlineSettings.recalibrate_below
    delay_rows: int = 0

    def __post_init__(self) -> None:
        if self.buffer_rows < LEAST_BUFFER_ROWS:
            raise SettingError(
                f"buffer must hold at least {LEAST_BUFFER_ROWS} rows "
                f"({LEAST_BUFFER_ROWS * self.plan.hop_s:g} s here), not {self.buffer_rows}."
            )
        if self.memory_rows < 0:
            raise SettingError(f"memory must be 0 rows or more, not {self.memory_rows}.")

    @classmethod
    def of(cls, plan: FeaturePlan, settings: ModelSettings, online: OnlineSettings) -> Self:
        """The rules for a stream. Clips have no pace, so their buffer is a fixed number of them."""
        if plan.clips:
            rules = cls.for_rows(plan, settings, _CLIPS_PER_BUFFER, None)
            return replace(rules, recalibrate_below=online.recalibrate_below)
        usual_s = HIGH_RATE_BUFFER_S if plan.resamples or plan.hop_s < 0.5 else LOW_RATE_BUFFER_S
        buffer_s = online.buffer_s or max(usual_s, 2 * LEAST_BUFFER_ROWS * plan.hop_s)
        memory_rows = None if online.memory_s is None else round(online.memory_s / plan.hop_s)
        rules = cls.for_rows(plan, settings, round(buffer_s / plan.hop_s), memory_rows)
        delay_rows = min(int(_TRAINING_ALLOWANCE_S / plan.hop_s), rules.buffer_rows // 10)
        return replace(rules, recalibrate_below=online.recalibrate_below, delay_rows=delay_rows)

    @classmethod
    def for_rows(
        cls, plan: FeaturePlan, settings: ModelSettings, buffer_rows: int, memory_rows: int | None
    ) -> Self:
        """From sizes in rows. By default the memory is the buffer's size, or the tracker's own."""
        if memory_rows is None:
            tracker = method_for(settings).tracker
            memory_rows = buffer_rows if tracker is None else tracker.usual_memory_rows(plan)
        return cls(plan, settings, int(buffer_rows), int(memory_rows))

    def start_tracker(self, learnt: ContextMap | None) -> Tracker:
        """The method's tracker, which it must have. It keeps the memory and the buffer whole."""
        assert self.method.tracker is not None
        return self.method.tracker.start(self.plan, self.memory_rows + self.buffer_rows, learnt)

    @property
    def method(self) -> Method:
        return method_for(self.settings)

    @property
    def keep(self) -> float:
        """The share of the old sample that an update keeps, so that its size converges."""
        return self.memory_rows / (self.memory_rows + self.buffer_rows)
