"""The main job: recordings in, contexts and their transitions out."""

import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from wearmap.errors import SettingError, WearmapError
from wearmap.features import FeaturePlan, Rows, extract_rows
from wearmap.labelling import Labelling
from wearmap.methods import method_for
from wearmap.model.context_map import ContextMap, Placement, as_context_map
from wearmap.model.fitting import MappedRows
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.result import Result
from wearmap.settings import FeatureSettings, ModelSettings

if TYPE_CHECKING:
    import networkx

    from wearmap.estimator import ContextModel

LEAST_ROWS = 30


@dataclass(frozen=True, eq=False)
class Discovery(Result):
    """A model together with the recordings that it was fitted on."""

    _mapped: MappedRows | None = field(default=None, repr=False)

    @property
    def model(self) -> "ContextModel":
        """The fitted scikit-learn estimator."""
        from wearmap.estimator import ContextModel

        return ContextModel.from_context_map(self.context_map)

    def graph(self, *, before: bool = False, exits: bool = False) -> "networkx.DiGraph":
        """The transition graph; with `before`, that of the clusters before elimination."""
        from wearmap.export.graph import transition_graph

        return transition_graph(self.context_map, before=before, exits=exits)

    def with_abstraction(self, **changes: Any) -> Self:
        """The contexts at another `alpha` or `n_contexts`, without retraining the map.

        A name passes to the context that takes most of its rows.
        """
        if self._mapped is None or not changes.keys() <= {"alpha", "n_contexts"}:
            raise SettingError(
                "Only alpha and n_contexts of an offline fit change without a refit."
            )
        mapped, method = self._mapped, method_for(replace(self.context_map.settings, **changes))
        partition = method.change_level(mapped, self.context_map)
        learnt = replace(self.context_map, settings=method.settings, **vars(partition))
        placement = mapped.placed_by(learnt)
        old = np.concatenate([each.placement.labels for each in self.labellings])
        names = {
            int(np.bincount(placement.labels[old == context.id]).argmax()): context.name
            for context in reversed(self.contexts)
            if context.name and context.id in old
        }
        return replace(
            self,
            context_map=learnt.renamed(names),
            labellings=_placed(self.labellings, placement),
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
    method = method_for(replace(settings or ModelSettings(), **changes))
    plan = method.plan(recordings, features)
    rows = [extract_rows(recording, plan, progress) for recording in recordings]
    blanks = [
        Labelling(recording, own, Placement.nowhere(len(own)))
        for recording, own in zip(recordings, rows, strict=True)
    ]
    found = fit_rows(blanks, plan, method.settings, progress)
    return replace(found, fit_s=time.perf_counter() - started)


def fit_rows(
    blanks: Sequence[Labelling],
    plan: FeaturePlan,
    settings: ModelSettings,
    progress: Progress = silent,
) -> Discovery:
    """The second half of `discover`: fit one model to the rows of `blanks`, and place them."""
    recordings, rows = [each.recording for each in blanks], [each.rows for each in blanks]
    _require_rows(recordings, rows, plan)
    values = rows[0].values if len(rows) == 1 else np.concatenate([each.values for each in rows])
    lengths = np.concatenate([each.lengths for each in rows])
    learnt, mapped = method_for(settings).fit(values, lengths, plan, progress)
    if mapped.projection.constant[: len(plan.features) - 2 * plan.time_of_day].all():
        raise WearmapError(
            f"Every channel of {recordings[0].name} is constant or empty, so there are no "
            "contexts to find. Check the sensor, or choose other --channels."
        )
    return Discovery(
        context_map=replace(learnt, simulated=any(each.simulated for each in recordings)),
        labellings=_placed(blanks, mapped.placed_by(learnt)),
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


def _placed(labellings: Sequence[Labelling], placement: Placement) -> tuple[Labelling, ...]:
    ends = np.cumsum([len(each.rows) for each in labellings])
    return tuple(
        replace(each, placement=placement[end - len(each.rows) : end])
        for each, end in zip(labellings, ends, strict=True)
    )
