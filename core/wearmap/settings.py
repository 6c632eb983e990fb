"""What a user can choose. Imports nothing heavy, so that the command line starts at once."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self, TypeAlias, get_args

from wearmap.errors import SettingError

METHODS = {
    "paper": "wearmap.methods.paper:PaperMethod",
    "temporal": "wearmap.methods.temporal:TemporalMethod",
}
"""Each method's name, and its subclass of `wearmap.methods.Method`."""

Trainer: TypeAlias = Literal["batch", "minisom"]
FeatureKind: TypeAlias = Literal[
    "raw", "mean", "mean-sad", "spectrum", "bands", "summary", "clip", "clip-parts"
]
Scale: TypeAlias = Literal["movement", "day"]

MAX_UNITS = 10_000


@dataclass(frozen=True)
class FeatureSettings:
    """How samples become rows. Whatever is None is chosen from the recording.

    Attributes:
        kind: "raw", the samples as they are; "mean" or "mean-sad", each window's mean and
            sum of absolute differences; "spectrum", the paper's 64-point log FFT; "bands",
            the power in a few bands, and the coherency between channels; "summary", each window's
            mean, intensity and standard deviation; "clip", each clip's mean and log spread;
            "clip-parts", the same for its parts too, and the correlations between channels.
        window_s: The span of samples behind one row.
        hop_s: The time from one row to the next.
        step_s: The time over which a transition is counted.
        channels: The channels to use, of those that were read.
        slow_channels: Channels that contribute only their mean, such as heart rate.
        time_of_day: Whether to add the daily rhythm as a feature.
        scale: "movement" for contexts that last seconds, such as walking upstairs, or "day" for
            those of daily life, from a summary of each minute. By default it is "day" for files
            of a known device that are longer than six hours.

    Examples:
        >>> from wearmap import FeatureSettings
        >>> FeatureSettings(scale="day").over(FeatureSettings(window_s=30)).window_s
        30
    """

    kind: FeatureKind | None = None
    window_s: float | None = None
    hop_s: float | None = None
    step_s: float | None = None
    channels: tuple[str, ...] | None = None
    slow_channels: tuple[str, ...] | None = None
    time_of_day: bool = False
    scale: Scale | None = None

    def __post_init__(self) -> None:
        _make_plain(self)
        if self.kind is not None:
            _require_choice("features", self.kind, get_args(FeatureKind))
        if self.scale is not None:
            _require_choice("scale", self.scale, get_args(Scale))
        for name, seconds in (
            ("window", self.window_s),
            ("hop", self.hop_s),
            ("step", self.step_s),
        ):
            if seconds is not None:
                _require(0 < seconds < math.inf, name, "a positive number of seconds", seconds)

    def over(self, defaults: Self) -> Self:
        """Fill in whatever these settings leave open.

        Args:
            defaults: Other settings, such as those that suit a format.

        Returns:
            These settings, with the value of `defaults` wherever theirs is None.
        """
        chosen = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(defaults, **{k: value for k, value in chosen.items() if value is not None})


@dataclass(frozen=True)
class ModelSettings:
    """How rows become contexts. Whatever is None is chosen by the method.

    Attributes:
        method: "paper" follows Krause et al.; "temporal" also uses the order of the rows.
        alpha: A cluster whose loop probability is below this is transient.
        n_components: The number of components: 5 as in the paper; for "temporal" 10, or 6 in
            daily life.
        map_shape: The map's (columns, rows).
        k_range: The least and the most clusters to try; by default sqrt(units)/2 to sqrt(units),
            and only the last for "temporal".
        n_contexts: For "temporal", where to cut the tree of contexts.
        som: "batch" is wearmap's own trainer, "minisom" the reference.
        random_state: The seed of k-means.

    Examples:
        >>> from wearmap import ModelSettings
        >>> ModelSettings("temporal", n_contexts=4).map_shape
        (20, 23)
    """

    method: str = "paper"
    alpha: float = 0.3
    n_components: int | None = None
    map_shape: tuple[int, int] = (20, 23)
    k_range: tuple[int, int] | None = None
    n_contexts: int | None = None
    som: Trainer = "batch"
    random_state: int = 0

    def __post_init__(self) -> None:
        _make_plain(self)
        _require_choice("method", self.method, tuple(METHODS))
        _require_choice("som", self.som, get_args(Trainer))
        _require(0 <= self.alpha <= 1, "alpha", "between 0 and 1", self.alpha)
        _require(0 <= self.random_state < 2**32, "seed", "from 0 to 2**32 - 1", self.random_state)
        if self.n_components is not None:
            _require(self.n_components >= 1, "components", "at least 1", self.n_components)
        columns, rows = self.map_shape
        _require(
            min(columns, rows) >= 2 and columns * rows <= MAX_UNITS,
            "map",
            f"at least 2x2 and at most {MAX_UNITS} units",
            f"{columns}x{rows}",
        )
        if self.k_range is not None:
            least, most = self.k_range
            _require(
                2 <= least <= most <= columns * rows,
                "k",
                f"MIN:MAX with 2 <= MIN <= MAX <= {columns * rows}, the units of the map",
                f"{least}:{most}",
            )
        if self.n_contexts is not None:
            _require(self.n_contexts >= 1, "contexts", "at least 1", self.n_contexts)


@dataclass(frozen=True)
class OnlineSettings:
    """How a model goes on learning (section 3.5).

    Attributes:
        buffer_s: How much new data makes an update: by default 4 hours, or 2 minutes at high rate.
        memory_s: How much older data is kept: by default the size of the buffer; for "temporal",
            a week of daily life or 15 minutes of movement.
        recalibrate_below: Under the paper's method, the projection is fitted anew when the share of
            variance that it explains on a buffer falls below this part of what it first explained.
        frozen: Whether to classify only, and leave the model as it is.

    Examples:
        >>> from wearmap import OnlineSettings
        >>> OnlineSettings(buffer_s=3600).frozen
        False
    """

    buffer_s: float | None = None
    memory_s: float | None = None
    recalibrate_below: float = 0.9
    frozen: bool = False

    def __post_init__(self) -> None:
        _make_plain(self)
        if self.buffer_s is not None:
            _require(0 < self.buffer_s < math.inf, "buffer", "a positive time", self.buffer_s)
        if self.memory_s is not None:
            _require(0 <= self.memory_s < math.inf, "memory", "0 or more", self.memory_s)
        threshold = self.recalibrate_below
        _require(0 <= threshold <= 1, "recalibrate-below", "between 0 and 1", threshold)


def _make_plain(settings: Any) -> None:
    """Turn NumPy's scalars and arrays, and lists, into the numbers and tuples that can be saved."""
    for each in fields(settings):
        object.__setattr__(settings, each.name, _plain(getattr(settings, each.name)))


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    return tuple(map(_plain, value)) if isinstance(value, list | tuple) else value


def _require(holds: bool, name: str, wanted: str, received: object) -> None:
    if not holds:
        raise SettingError(f"{name} must be {wanted}, not {received}.")


def _require_choice(name: str, received: str, choices: tuple[str, ...]) -> None:
    _require(received in choices, name, f"one of {', '.join(choices)}", repr(received))
