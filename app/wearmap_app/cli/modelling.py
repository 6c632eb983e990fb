"""The flags that say how to fit, shared by every command that learns."""

import re
from dataclasses import dataclass, fields
from typing import Annotated, Any, get_args

import typer

from wearmap.errors import SettingError
from wearmap.settings import METHODS, FeatureKind, FeatureSettings, ModelSettings, OnlineSettings
from wearmap_app.cli.groups import flag

_UNITS_S = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}


@dataclass(frozen=True)
class ModelFlags:
    """`ModelSettings` and `FeatureSettings`, as they are typed."""

    method: Annotated[
        str, flag("|".join(METHODS), "The paper's method (default), or one that also uses time.")
    ] = ModelSettings.method
    alpha: Annotated[
        float, typer.Option(metavar="P", help="Eliminate clusters with a lower loop probability.")
    ] = ModelSettings.alpha
    contexts: Annotated[int | None, flag("N", "Cut the temporal method's tree at N contexts.")] = (
        None
    )
    components: Annotated[int | None, flag("N", "Principal components; 5 in the paper.")] = None
    map: Annotated[str, typer.Option(metavar="COLUMNSxROWS", help="The size of the map.")] = "20x23"
    k: Annotated[
        str | None, flag("MIN:MAX", "The numbers of clusters to try; 11:22 on the default map.")
    ] = None
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of k-means.")] = 0
    som: Annotated[
        str, flag("batch|minisom", "Train the map with wearmap (default), or with MiniSom.")
    ] = ModelSettings.som
    scale: Annotated[
        str | None,
        flag("movement|day", "Contexts of seconds, or of daily life; day for long device files."),
    ] = None
    features: Annotated[
        str | None,
        flag("KIND", f"{', '.join(get_args(FeatureKind))}. By default from the rate."),
    ] = None
    window: Annotated[float | None, flag("SECONDS", "The span of samples behind one row.")] = None
    hop: Annotated[float | None, flag("SECONDS", "The time from one row to the next.")] = None
    step: Annotated[
        float | None, flag("SECONDS", "The time over which a transition is counted.")
    ] = None
    slow_channels: Annotated[
        str | None, flag("A,B,...", "Channels that give only their mean. By default from names.")
    ] = None
    time_of_day: Annotated[
        bool, typer.Option("--time-of-day", help="Add the daily rhythm as a feature.")
    ] = False

    def model_settings(self) -> ModelSettings:
        return ModelSettings(
            method=self.method,
            alpha=self.alpha,
            n_components=self.components,
            map_shape=_pair(self.map.lower(), "x", "map", "20x23"),
            k_range=None if self.k is None else _pair(self.k, ":", "k", "11:22"),
            n_contexts=self.contexts,
            som=self.som,  # type: ignore[arg-type]
            random_state=self.seed,
        )

    def feature_settings(self) -> FeatureSettings:
        slow = self.slow_channels
        return FeatureSettings(
            kind=self.features,  # type: ignore[arg-type]
            window_s=self.window,
            hop_s=self.hop,
            step_s=self.step,
            slow_channels=None if slow is None else tuple(filter(None, slow.split(","))),
            time_of_day=self.time_of_day,
            scale=self.scale,  # type: ignore[arg-type]
        )


@dataclass(frozen=True)
class OnlineFlags:
    """`OnlineSettings`, as they are typed."""

    buffer: Annotated[
        str | None,
        flag("TIME", "The new data for an update, such as 90s or 30min; 4h, or 2min at high rate."),
    ] = None
    memory: Annotated[
        str | None, flag("TIME", "The older data that is kept; a buffer, or a week (temporal).")
    ] = None
    recalibrate_below: Annotated[
        float,
        typer.Option(metavar="P", help="Refit the PCA when it explains less of what it once did."),
    ] = OnlineSettings.recalibrate_below

    def settings(self, *, frozen: bool = False) -> OnlineSettings:
        buffer_s, memory_s = _seconds(self.buffer, "buffer"), _seconds(self.memory, "memory")
        return OnlineSettings(buffer_s, memory_s, self.recalibrate_below, frozen)


def model_flags_for(settings: ModelSettings, features: FeatureSettings) -> list[str]:
    """The words of a command line that fits with these settings. Channels are a reading flag."""
    slow = features.slow_channels
    typed = ModelFlags(
        method=settings.method,
        alpha=settings.alpha,
        contexts=settings.n_contexts,
        components=settings.n_components,
        map="{}x{}".format(*settings.map_shape),
        k=settings.k_range and "{}:{}".format(*settings.k_range),
        seed=settings.random_state,
        som=settings.som,
        scale=features.scale,
        features=features.kind,
        window=features.window_s,
        hop=features.hop_s,
        step=features.step_s,
        slow_channels=None if slow is None else ",".join(slow),
        time_of_day=features.time_of_day,
    )
    words: list[str] = []
    for field in fields(typed):
        value: Any = getattr(typed, field.name)
        if value != field.default:
            words.append("--" + field.name.replace("_", "-"))
            words += [] if value is True else [str(value)]
    return words


def _seconds(text: str | None, name: str) -> float | None:
    if text is None:
        return None
    parts = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(s|m|min|h|d)?\s*", text.lower())
    if parts is None:
        raise SettingError(f"{name} must look like 90s, 30min, 4h or 1d, not {text!r}.")
    return float(parts[1]) * _UNITS_S[parts[2] or "s"]


def _pair(text: str, separator: str, name: str, example: str) -> tuple[int, int]:
    first, found, second = text.partition(separator)
    try:
        return int(first), int(second if found else first)
    except ValueError:
        raise SettingError(f"{name} must look like {example}, not {text!r}.") from None
