"""Describing contexts from their feature rows alone.

Standardised features say only how a context compares with the others, so these descriptions are
comparisons. Wherever the samples are at hand, `wearmap.profiles` replaces them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wearmap import channels
from wearmap.arrays import Floats
from wearmap.features.plan import Feature, FeaturePlan
from wearmap.model.projection import Projection

_NOTABLE = 0.35
"""A trait after the first is named only if it lies this many standard deviations from the mean."""
_USUAL_TRAITS, _MOST_TRAITS = 2, 4
_PARTS_OF_DAY = ("at night", "in the morning", "in the afternoon", "in the evening")

_Wording = tuple[str, str]
"""How a trait reads when it is low, and when it is high. An empty one is never said."""


def describe_contexts(profiles: Floats, plan: FeaturePlan, projection: Projection) -> list[str]:
    """A short description of each context, with more detail where two would read alike.

    Args:
        profiles: (n_contexts, n_features) each context's mean row, in standard deviations.
        plan: Says what each feature measures.
        projection: Says which features are constant.

    Returns:
        Words such as "higher heart rate, more ankle motion" for each context.
    """
    columns: dict[_Wording, list[int]] = defaultdict(list)
    for column, feature in enumerate(plan.features):
        if feature.measures in ("level", "variation") and not projection.constant[column]:
            columns[_wording(feature, plan)].append(column)

    ranked = [_traits(profile, columns) if len(profiles) > 1 else [] for profile in profiles]
    if plan.time_of_day:
        clocks = projection.mean[-2:] + projection.scale[-2:] * profiles[:, -2:]
        for traits, (sine, cosine) in zip(ranked, clocks, strict=True):
            if math.hypot(sine, cosine) > 0.7:
                quarter = math.floor(math.atan2(sine, cosine) / (math.pi / 2))
                traits.insert(1, _PARTS_OF_DAY[quarter % 4])
    return [_distinct(traits, ranked) for traits in ranked]


def _wording(feature: Feature, plan: FeaturePlan) -> _Wording:
    name = channels.spoken(feature.channel)
    if channels.is_motion(feature.channel):
        # The spectrum keeps the size of the mean, but not its sign. That is an amount of turning
        # in a gyroscope, and in an accelerometer how nearly an axis lies along gravity.
        unsigned = plan.kind == "spectrum"
        turning = unsigned and channels.is_gyroscope(feature.channel)
        if feature.measures == "variation" or turning or channels.measures_spread(feature.channel):
            motion = f"{channels.body_part(feature.channel)} motion".lstrip()
            return f"less {motion}", f"more {motion}"
        if unsigned:
            return f"{name} more horizontal", f"{name} more vertical"
    if feature.measures == "variation":
        return f"steadier {name}", f"more varied {name}"
    if name.startswith("posture "):
        return "", "" if name == "posture off" else f"more {name.removeprefix('posture ')}"
    if name.endswith("steps"):
        return f"fewer {name}", f"more {name}"
    return f"lower {name}", f"higher {name}"


def _traits(profile: Floats, columns: dict[_Wording, list[int]]) -> list[str]:
    """The clearest trait, and then the other notable ones."""
    found = []
    for (low, high), own in columns.items():
        score = float(np.mean(profile[own]))
        if score and (words := high if score > 0 else low):
            # A trait on which many features agree weighs more in the map than a lone one.
            found.append((abs(score) * (1 + math.log10(len(own))), abs(score), words))
    found.sort(key=lambda each: -each[0])
    return [words for at, (_, size, words) in enumerate(found) if at == 0 or size >= _NOTABLE]


def _distinct(traits: list[str], everyone: Sequence[list[str]]) -> str:
    count = _USUAL_TRAITS
    while count < _MOST_TRAITS and any(
        other is not traits and other[:count] == traits[:count] for other in everyone
    ):
        count += 1
    return ", ".join(traits[:count]) or "like the whole recording"
