"""The final choice of features, which a model keeps so that new data is treated alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from wearmap.channels import ChannelKind, guess_kind
from wearmap.errors import SettingError
from wearmap.features import bands, resampling, spectrum, summaries
from wearmap.features.clips import clip_columns
from wearmap.recording import HIGH_RATE_HZ
from wearmap.settings import FeatureKind

TIME_OF_DAY = "time of day"

_LEAST_DAILY_WINDOW_S = 25.0
_N_VARIATIONS = {"spectrum": spectrum.N_POINTS - 1, "bands": bands.N_BANDS, "summary": 2}


@dataclass(frozen=True)
class Feature:
    """One column of the rows: a channel's level, variation or coupling to another, or the clock."""

    channel: str
    measures: Literal["level", "variation", "coupling", "clock"]


@dataclass(frozen=True)
class FeaturePlan:
    """`FeatureSettings` with nothing left open.

    Attributes:
        rate_hz: The rate to which "spectrum" and "bands" resample; otherwise that of the data.
        kinds: What each channel measures. If it is empty, the names tell: see `channel_kinds`.
        skips_unworn: Whether long spells of perfect stillness are left out as not worn.
    """

    kind: FeatureKind
    channels: tuple[str, ...]
    rate_hz: float
    window_s: float
    hop_s: float
    step_s: float
    slow_channels: tuple[str, ...] = ()
    time_of_day: bool = False
    kinds: tuple[ChannelKind, ...] = ()
    skips_unworn: bool = False

    @classmethod
    def for_rows(cls, names: Sequence[str], step: int = 1) -> Self:
        """The plan of rows that are features already, taken as one a second."""
        return cls("raw", tuple(names), rate_hz=1.0, window_s=1.0, hop_s=1.0, step_s=float(step))

    @property
    def step(self) -> int:
        """The number of rows over which a transition is counted."""
        return max(1, round(self.step_s / self.hop_s))

    @property
    def resamples(self) -> bool:
        """Whether windows are cut from an evenly resampled signal."""
        return self.kind in ("spectrum", "bands")

    @property
    def clips(self) -> bool:
        """Whether each row is a whole clip."""
        return self.kind in ("clip", "clip-parts")

    @property
    def daily(self) -> bool:
        """Whether rows sum up half a minute or more, and so describe daily life."""
        if self.resamples or self.clips:
            return False
        return self.kind == "summary" or self.window_s >= _LEAST_DAILY_WINDOW_S

    @cached_property
    def channel_kinds(self) -> tuple[ChannelKind, ...]:
        """What each of `channels` measures."""
        return self.kinds or tuple(map(guess_kind, self.channels))

    @cached_property
    def level_columns(self) -> dict[str, int]:
        """The column of the rows that holds each channel's mean. Its variations follow it."""
        columns: dict[str, int] = {}
        for at, feature in enumerate(self.features):
            columns.setdefault(feature.channel, at)
        return columns

    @property
    def margin_s(self) -> float:
        """How far a row depends on samples outside its window."""
        return resampling.REACH / self.rate_hz if self.resamples else 0.0

    @property
    def window_ticks(self) -> int:
        """The length of a window in resampled points."""
        return round(self.window_s * self.rate_hz)

    @cached_property
    def fast_channels(self) -> tuple[str, ...]:
        """The channels whose variation within a window counts."""
        if self.kind in ("raw", "mean"):
            return ()
        return tuple(name for name in self.channels if name not in self.slow_channels)

    @cached_property
    def level_channels(self) -> tuple[str, ...]:
        """The channels that give only their mean."""
        return tuple(name for name in self.channels if name not in self.fast_channels)

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """The columns of a row: each fast channel's, their couplings, other levels, the clock."""
        clock = [Feature(TIME_OF_DAY, "clock")] * (2 * self.time_of_day)
        if self.kind == "clip-parts":
            return (*(Feature(*column) for column in clip_columns(self.channels)), *clock)
        n_variations = _N_VARIATIONS.get(self.kind, 1)
        columns: list[Feature] = []
        for name in self.fast_channels:
            columns += [Feature(name, "level"), *[Feature(name, "variation")] * n_variations]
        if self.kind == "bands":
            for first, _ in bands.coupled_pairs(len(self.fast_channels)):
                columns += [Feature(self.fast_channels[first], "coupling")] * 2
        columns += [Feature(name, "level") for name in self.level_channels]
        return (*columns, *clock)

    def columns_in(self, channels: Sequence[str], source: str) -> list[int]:
        """Where the plan's channels stand among `channels`, which come from `source`."""
        missing = [name for name in self.channels if name not in channels]
        if missing:
            raise SettingError(
                f"{source} lacks channels that the model was fitted on: {', '.join(missing)}. "
                f"It has {', '.join(channels)}. Fit a model on the channels that they share."
            )
        return [channels.index(name) for name in self.channels]

    def at_rate(self, rate_hz: float, source: str) -> Self:
        """The plan that gives comparable rows from samples at `rate_hz`, if there is one."""
        if self.resamples:
            too_slow = rate_hz < min(HIGH_RATE_HZ, self.rate_hz / 2)
        elif self.kind == "summary":
            too_slow = rate_hz * self.window_s < summaries.LEAST_SAMPLES / 2
        else:
            too_slow = not self.clips and rate_hz * self.window_s < 0.5
        if too_slow:
            raise SettingError(
                f"{source} has {rate_hz:.3g} samples a second, too few for {self.kind} features "
                f"over {self.window_s:.3g} s. Check --rate, or fit a model on data of this rate."
            )
        if self.kind == "raw" and math.floor(rate_hz * self.window_s + 0.5) > 1:
            return replace(self, kind="mean")
        return self

    def describe(self) -> str:
        """The plan in a line, for the terminal and the report."""
        window = f"{self.window_s:.4g} s"
        recipe = {
            "raw": "the samples as they are",
            "mean": f"means over {window}",
            "mean-sad": f"mean and sum of absolute differences over {window}",
            "spectrum": f"{spectrum.N_POINTS}-point log spectra over {window}",
            "bands": f"mean, power in {bands.N_BANDS} bands and coherency over {window}",
            "summary": f"mean, intensity and standard deviation over {window}",
            "clip": "each clip's mean and log spread",
            "clip-parts": "the mean and log spread of each clip and of its parts, and correlations",
        }[self.kind]
        if not self.clips:
            recipe += f", a row every {self.hop_s:.4g} s"
        return recipe + (", with the time of day" if self.time_of_day else "")
