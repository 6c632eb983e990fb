"""From recordings and a few examples to the user's own labels."""

import os
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from wearmap.discovery.applying import apply_model
from wearmap.discovery.discovery import Discovery
from wearmap.discovery.fitting import as_list, discover
from wearmap.errors import SettingError
from wearmap.model.context_map import ContextMap
from wearmap.progress import Progress, silent
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings
from wearmap.teaching import Example, read_examples
from wearmap.teaching.constants import METHOD

if TYPE_CHECKING:
    from wearmap.estimator import ContextModel


def teach(
    recordings: Recording | Iterable[Recording] | Discovery,
    examples: Iterable[Example] | str | os.PathLike[str],
    settings: ModelSettings | None = None,
    *,
    model: "ContextModel | ContextMap | None" = None,
    unknown: bool = False,
    features: FeatureSettings | None = None,
    progress: Progress = silent,
    **changes: Any,
) -> Discovery:
    """Give every sample one of the user's own labels, from a few examples of each.

    Args:
        recordings: What to label, or a result that was found on it, such as a cohort's. Their
            annotations are scored against, and never learnt from.
        examples: The examples, or the path of a table of `start`, `end`, `label` and `recording`.
        settings: How contexts are found before they are named; by default by the temporal method.
        model: A fitted model to start from in place of a new fit. Its names count as labels.
        unknown: Whether what is unlike any example gets no label.
        features: How samples become rows.
        progress: Told how far the work is.
        **changes: Any field of `ModelSettings`.

    Returns:
        A result with one context for each label, whose model applies the labels to new data.

    Examples:
        >>> import wearmap
        >>> from wearmap import Example
        >>> from wearmap.simulation import simulate_day
        >>> examples = [Example(70_000, 70_600, "asleep"), Example(9_000, 9_600, "awake")]
        >>> sorted(each.name for each in wearmap.teach(simulate_day(), examples).contexts)
        ['asleep', 'awake']
    """
    started = time.perf_counter()
    is_fitted = model is not None or isinstance(recordings, Discovery)
    if is_fitted and (settings or features or changes):
        raise SettingError("A model brings its own settings and features, so give no others.")
    if isinstance(recordings, Discovery):
        if model is not None:
            raise SettingError("Give either a result or a model to start from, and not both.")
        found: Discovery | None = recordings
        recordings = recordings.recordings
    else:
        found, recordings = None, as_list(recordings)
    notes: list[str] = []
    if isinstance(examples, str | os.PathLike):
        examples = read_examples(examples, recordings, tell=notes.append)
    if not (examples := list(examples)):
        raise SettingError("There are no examples to learn from.")

    if model is not None:
        found = apply_model(model, recordings, progress=progress)
    elif found is None:
        settings = settings or ModelSettings(METHOD)
        found = discover(recordings, settings, features=features, progress=progress, **changes)
    progress("Learning from the examples", 0.0)
    keep_ids = any(each.name for each in found.contexts)
    taught = found.taught(examples, unknown=unknown, keep_ids=keep_ids)
    fit_s = time.perf_counter() - started + is_fitted * found.fit_s
    return replace(taught, fit_s=fit_s, _reading_notes=(*taught._reading_notes, *notes))
