"""Bringing the content of an older file up to the present format, before it is decoded."""

from typing import Any

import numpy as np

Arrays = dict[str, Any]


def migrate(kind: str, version: int, content: dict[str, Any], arrays: Arrays) -> None:
    """Change `content`, and add to `arrays`, in place."""
    if version < 2:
        learnt = content if kind == "model" else content["learner"]["knowledge"]["context_map"]
        if learnt is not None:
            _model_to_version_2(learnt, arrays)


def _model_to_version_2(learnt: dict[str, Any], arrays: Arrays) -> None:
    centres, decoder, tree = (learnt.pop(name) for name in ("centres", "decoder", "tree"))
    if decoder is not None:
        learnt["labeller"] = {"tag": "decoding", "decoder": decoder, "tree": tree}
    elif centres is not None:
        learnt["labeller"] = {"tag": "nearest centre", "centres": centres}
    else:
        learnt["labeller"] = {"tag": "best unit", "positions": learnt["unit_contexts"]}

    reduction = learnt.pop("reduction")
    before, survivors = (arrays[reduction[name]["array"]] for name in ("before", "survivors"))
    arrays["transient"] = np.setdiff1d(np.arange(len(before)), survivors)
    learnt |= {"cluster_transitions": reduction["before"], "transient": {"array": "transient"}}
