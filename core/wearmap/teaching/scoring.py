"""How a taught result is scored, and what the user is told about their examples."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wearmap.evaluation import Correspondence
from wearmap.labelling import Labelling
from wearmap.model.context import Context
from wearmap.teaching.examples import Example
from wearmap.teaching.row_index import RowIndex


def without_examples(
    labellings: Sequence[Labelling], examples: Sequence[Example]
) -> Sequence[Labelling]:
    """The labellings with no context in any row that an example touches."""
    if not examples:
        return labellings
    index = RowIndex(labellings)
    labels = np.concatenate([each.placement.labels for each in labellings])
    for example in examples:
        labels[index.touching(example)] = -1
    return [
        replace(each, placement=replace(each.placement, labels=own))
        for each, own in zip(labellings, index.by_recording(labels), strict=True)
    ]


def share_right(table: Correspondence | None, contexts: Sequence[Context]) -> float | None:
    """The share of the table's samples whose context is named like their annotation."""
    names = {each.id: each.name for each in contexts}
    if table is None or not set(names.values()) & set(table.annotations):
        return None
    same = [[names[context] == each for context in table.contexts] for each in table.annotations]
    return float(np.sum(table.table * same) / table.table.sum())


def notes_on_examples(
    labellings: Sequence[Labelling], examples: Sequence[Example], contexts: Sequence[Context]
) -> list[str]:
    """Tell of the examples that nothing was learnt from."""
    index, notes = RowIndex(labellings), []
    if unusable := [each for each in examples if len(index.touching(each)) == 0]:
        first = unusable[0]
        notes.append(
            f"{len(unusable)} of {len(examples)} examples lie where there is no usable signal. The "
            f"first is {first.label!r} in {first.recording}, from {first.start_s:.10g} s."
        )
    names = {each.name for each in contexts}
    if missing := dict.fromkeys(each.label for each in examples if each.label not in names):
        notes.append(
            f"Not learnt: {', '.join(missing)}. Each of their examples has no usable signal, or "
            "shares all its rows with a later example."
        )
    return notes
