"""The main job: recordings in, contexts and their transitions out."""

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from wearmap.arrays import Ints
from wearmap.errors import SettingError, WearmapError
from wearmap.evaluation import Correspondence, Scores, correspond, require_track
from wearmap.features import FeaturePlan, Rows, choose_plan, extract_rows
from wearmap.labelling import Labelling
from wearmap.model.context import Context
from wearmap.model.context_map import ContextMap, Placement
from wearmap.model.fitting import MappedRows, find_contexts, map_rows
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.remarks import remarks_on, unscorable
from wearmap.settings import FeatureSettings, ModelSettings

if TYPE_CHECKING:
    import networkx

    from wearmap.model.estimator import ContextModel

LEAST_ROWS = 30


@dataclass(frozen=True, eq=False)
class Discovery:
    """A model together with the recordings that it was fitted on.

    Attributes:
        context_map: All that was learnt.
        labellings: The contexts of each recording.
        fit_s: How long the features and the fit took.
        track: The annotation track that is scored and exported; by default the first.
        online: Whether each row was labelled from its past alone, by the online learner.
    """

    context_map: ContextMap
    labellings: tuple[Labelling, ...]
    fit_s: float = 0.0
    track: str | None = None
    online: bool = False
    _mapped: MappedRows | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_track(self.recordings, self.track)

    @property
    def recordings(self) -> list[Recording]:
        return [each.recording for each in self.labellings]

    @property
    def contexts(self) -> tuple[Context, ...]:
        return self.context_map.contexts

    @property
    def labels(self) -> Ints:
        """The context of every sample, one recording after another; -1 for no usable signal."""
        return np.concatenate([each.labels for each in self.labellings])

    @property
    def model(self) -> "ContextModel":
        """The fitted scikit-learn estimator."""
        from wearmap.model.estimator import ContextModel

        return ContextModel.from_context_map(self.context_map)

    @cached_property
    def correspondence(self) -> Correspondence | None:
        """Contexts against the annotations of `track`, or None without annotations."""
        return correspond(self.labellings, self.track)

    @property
    def scores(self) -> Scores | None:
        return self.correspondence.scores if self.correspondence else None

    @property
    def notes(self) -> list[str]:
        """What the user should know about this result."""
        notes = remarks_on(self.context_map, self.labellings, online=self.online)
        return notes + unscorable(self.correspondence)

    def graph(self, *, before: bool = False, exits: bool = False) -> "networkx.DiGraph":
        """The transition graph; with `before`, that of the clusters before elimination."""
        from wearmap.export.graph import transition_graph

        return transition_graph(self.context_map, before=before, exits=exits)

    def renamed(self, names: Mapping[int, str]) -> Self:
        """The same result with these names, by context id."""
        return replace(self, context_map=self.context_map.renamed(names))

    def with_track(self, track: str | None) -> Self:
        """The same result, scored against another annotation track."""
        return replace(self, track=track)

    def with_abstraction(self, **changes: Any) -> Self:
        """The contexts at another `alpha` or `n_contexts`, without retraining the map.

        A name passes to the context that takes most of its rows.
        """
        if self._mapped is None or not changes.keys() <= {"alpha", "n_contexts"}:
            raise SettingError(
                "Only alpha and n_contexts of an offline fit change without a refit."
            )
        learnt, placement = find_contexts(
            self._mapped, replace(self.context_map.settings, **changes)
        )
        old = np.concatenate([each.placement.labels for each in self.labellings])
        names = {
            int(np.bincount(placement.labels[old == context.id]).argmax()): context.name
            for context in reversed(self.contexts)
            if context.name and context.id in old
        }
        rows = [each.rows for each in self.labellings]
        return replace(
            self,
            context_map=replace(learnt.renamed(names), simulated=self.context_map.simulated),
            labellings=_share_out(placement, self.recordings, rows),
        )

    def write(
        self, out: str | os.PathLike[str], *, report: bool = True, progress: Progress = silent
    ) -> list[Path]:
        """Write the tables, the model and, with `report`, the pictures. Returns the files."""
        from wearmap.export.folder import write_discovery

        return write_discovery(self, Path(out), report=report, progress=progress)


def discover(
    recordings: Recording | Iterable[Recording],
    settings: ModelSettings | None = None,
    *,
    features: FeatureSettings | None = None,
    progress: Progress = silent,
    **changes: Any,
) -> Discovery:
    """Fit one model over all the recordings, and label them.

    Any field of `ModelSettings` can be given as a keyword: `discover(recordings, alpha=0.4)`.
    """
    started = time.perf_counter()
    recordings = as_list(recordings)
    settings = replace(settings or ModelSettings(), **changes)
    plan = choose_plan(recordings, features, settings.method)
    rows = [extract_rows(recording, plan, progress) for recording in recordings]
    _require_rows(recordings, rows, plan)

    values = rows[0].values if len(rows) == 1 else np.concatenate([each.values for each in rows])
    lengths = np.concatenate([each.lengths for each in rows])
    mapped = map_rows(values, lengths, plan, settings, progress)
    if mapped.projection.constant[: len(plan.features) - 2 * plan.time_of_day].all():
        raise WearmapError(
            f"Every channel of {recordings[0].name} is constant or empty, so there are no "
            "contexts to find. Check the sensor, or choose other --channels."
        )
    learnt, placement = find_contexts(mapped, settings)
    return Discovery(
        context_map=replace(learnt, simulated=any(each.simulated for each in recordings)),
        labellings=_share_out(placement, recordings, rows),
        fit_s=time.perf_counter() - started,
        _mapped=mapped,
    )


def classify(
    model: "ContextModel | ContextMap",
    recordings: Recording | Iterable[Recording],
    *,
    progress: Progress = silent,
) -> tuple[Labelling, ...]:
    """Label new recordings with a fitted model, through the features that it was fitted on."""
    learnt = as_context_map(model)
    labellings = []
    for recording in as_list(recordings):
        rows = extract_rows(recording, learnt.plan, progress)
        labellings.append(Labelling(recording, rows, learnt.place(rows.values, rows.lengths)))
    if not any(len(each.rows) for each in labellings):
        raise WearmapError(
            "There is nothing to classify: the model needs an unbroken "
            f"{learnt.plan.window_s:.4g} s of signal."
        )
    return tuple(labellings)


def as_context_map(model: "ContextModel | ContextMap") -> ContextMap:
    """What a fitted model has learnt, given either."""
    return model if isinstance(model, ContextMap) else model.context_map_


def as_list(recordings: Recording | Iterable[Recording]) -> list[Recording]:
    """One recording or several, as a list."""
    given = [recordings] if isinstance(recordings, Recording) else list(recordings)
    if not all(isinstance(each, Recording) for each in given):
        raise TypeError("Expected Recordings: use wearmap.read or Recording.from_array first.")
    return given


def _require_rows(recordings: Sequence[Recording], rows: Sequence[Rows], plan: FeaturePlan) -> None:
    n_rows = sum(map(len, rows))
    if n_rows < LEAST_ROWS:
        source = recordings[0].name if len(recordings) == 1 else "The data"
        remedy = "" if plan.kind in ("raw", "clip") else ", or a shorter --window"
        raise WearmapError(
            f"{source} gives only {n_rows} rows ({plan.describe()}), and at least {LEAST_ROWS} "
            f"are needed. Use a longer recording{remedy}."
        )


def _share_out(
    placement: Placement, recordings: Sequence[Recording], rows: Sequence[Rows]
) -> tuple[Labelling, ...]:
    ends = np.cumsum([len(each) for each in rows])
    return tuple(
        Labelling(recording, own, placement[end - len(own) : end])
        for recording, own, end in zip(recordings, rows, ends, strict=True)
    )
