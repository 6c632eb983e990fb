"""What a user should be told about a fit: what it left out, and when to try another setting."""

from collections.abc import Sequence

import numpy as np

from wearmap.evaluation import Correspondence
from wearmap.labelling import Labelling
from wearmap.methods import method_for
from wearmap.methods.noise import is_noise
from wearmap.model.context_map import ContextMap
from wearmap.timeline import DAY_S

NO_TRANSITIONS = "The clips have no order, so there are no real transitions."

_FEW_ROWS, _MANY_STAYS = 10, 30


def warnings_on(learnt: ContextMap, labellings: Sequence[Labelling]) -> list[str]:
    """Tell if the data is noise, or if a method that labels each row alone gives short stays."""
    if _is_noise(learnt, labellings):
        outcome = (
            "these contexts mean nothing" if len(learnt.contexts) > 1 else "there is one context"
        )
        return [
            "The data looks like noise: nothing in it lasts from one window to the next, "
            f"so {outcome}. Check the channels, and that the samples are in time order."
        ]
    stays_s = np.concatenate([each.stays.duration_s for each in labellings])
    labels_rows_alone = method_for(learnt.settings).eliminates
    if not (labels_rows_alone and learnt.has_transitions) or len(stays_s) < _MANY_STAYS:
        return []
    n_rows = stays_s.mean() / learnt.plan.hop_s
    if n_rows > _FEW_ROWS:
        return []
    per, span_s = ("a day", DAY_S) if stays_s.sum() > DAY_S / 2 else ("an hour", 3600)
    return [
        f"Stays last only {n_rows:.1f} rows on average: the context changes about "
        f"{float(f'{span_s / stays_s.mean():.2g}'):,.0f} times {per}. "
        "For contexts that last, use --method temporal."
    ]


def remarks_on(learnt: ContextMap, labellings: Sequence[Labelling], *, online: bool) -> list[str]:
    """A sentence or two for each thing worth knowing."""
    method = method_for(learnt.settings)
    notes = method.notes_on_settings(online=online)
    notes += [*_left_out(learnt, labellings), *unlabelled(labellings, online=online)]
    n_rows, n_units = sum(len(each.rows) for each in labellings), learnt.som.grid.n_units
    if n_rows < n_units:
        notes.append(
            f"There are fewer rows ({n_rows}) than map units ({n_units}), so many units stand "
            "for no data. A smaller --map suits this much data."
        )
    if not learnt.has_transitions:
        notes.append(
            NO_TRANSITIONS + " Nothing was eliminated." * method.eliminates
            if any(each.recording.clips for each in labellings)
            else "No stretch is longer than one step, so there are no real transitions."
        )
    if any(each.recording.in_utc and each.recording.duration_s > DAY_S / 2 for each in labellings):
        notes.append("Days and hours are in UTC, and may differ from the wearer's own.")
    if (learnt.settings.n_contexts or 0) > len(learnt.cuts) > 1:
        notes.append(
            f"The data supports at most {len(learnt.cuts)} contexts. A higher --k may help."
        )
    if (
        len(learnt.contexts) == 1
        and learnt.settings.n_contexts != 1
        and not _is_noise(learnt, labellings)
    ):
        advice = method.advice_on_one_context(learnt)
        notes.append(f"Everything collapsed into one context. Try {advice}.")
    return notes


def unlabelled(labellings: Sequence[Labelling], *, online: bool = False) -> list[str]:
    """Tell of the samples that got no context, if there are any."""
    total = sum(each.n_samples for each in labellings)
    labelled = sum(int(each.count_samples(*each.stay_samples[:2]).sum()) for each in labellings)
    unworn = sum(int(each.count_samples(*each.rows.unworn.T).sum()) for each in labellings)
    missing = "they are missing, or in a stretch shorter than a window"
    missing += ", or came before the first model" if online else ""
    causes = {"the device was not worn": unworn, missing: total - labelled - unworn}
    return [
        f"{count:,} of {total:,} samples have no context: {cause}."
        for cause, count in causes.items()
        if count > 0
    ]


def unscorable(correspondence: Correspondence | None) -> list[str]:
    """Tell if the scores mean nothing."""
    if correspondence is None or len(correspondence.annotations) > 1:
        return []
    return ["There is only one annotation, so the scores say nothing of the contexts."]


def unfamiliar(learnt: ContextMap, labellings: Sequence[Labelling]) -> list[str]:
    """Tell if new data lies far from the map, as another device's or wearer's may."""
    typical = np.median(np.concatenate([each.placement.distances for each in labellings]))
    if typical <= 3 * learnt.quantization_error:
        return []
    return [
        f"This data is unlike the model's: its rows lie {typical:.3g} from the map, against "
        f"{learnt.quantization_error:.3g} in training. Check the units and the sensor's position."
    ]


def _is_noise(learnt: ContextMap, labellings: Sequence[Labelling]) -> bool:
    judged = (each.rows for each in labellings if len(each.rows))
    return all(is_noise(rows.values, rows.lengths, learnt.plan) for rows in judged)


def _left_out(learnt: ContextMap, labellings: Sequence[Labelling]) -> list[str]:
    plan, notes = learnt.plan, []
    flags = zip(plan.features, learnt.projection.constant, strict=True)
    varying = {feature.channel for feature, constant in flags if not constant}
    constant = [name for name in plan.channels if name not in varying]
    if constant:
        notes.append(f"Dropped as constant or empty: {', '.join(constant)}.")
    read = dict.fromkeys(name for each in labellings for name in each.recording.channels)
    unused = [name for name in read if name not in plan.channels]
    if unused:
        notes.append(f"Read but not used (see --channels): {', '.join(unused)}.")
    return notes
