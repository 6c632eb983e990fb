"""Describing contexts in words, from the channels that set each apart."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wearmap import channels
from wearmap.arrays import Floats
from wearmap.features.plan import Feature, FeaturePlan
from wearmap.model.projection import Projection

_NOTABLE = 0.35
_USUAL_TRAITS, _MOST_TRAITS = 2, 3
_COMPARATIVES = {
    **{"low": "lower", "high": "higher", "little": "less", "much": "more"},
    **{"few": "fewer", "many": "more", "small": "smaller", "large": "larger"},
}
_PARTS_OF_DAY = ("at night", "in the morning", "in the afternoon", "in the evening")

_Wording = tuple[str, str]
"""How a trait reads when it is low, and when it is high."""


def describe_contexts(profiles: Floats, plan: FeaturePlan, projection: Projection) -> list[str]:
    """A short description of each context, with more detail where two would read alike.

    `profiles` is (n_contexts, n_features): each context's mean row, in standard deviations.
    """
    columns: dict[_Wording, list[int]] = defaultdict(list)
    for column, feature in enumerate(plan.features):
        if feature.measures in ("level", "variation") and not projection.constant[column]:
            columns[_wording(feature, plan)].append(column)

    ranked = [_traits(profile, columns) for profile in profiles]
    if plan.time_of_day:
        clocks = projection.mean[-2:] + projection.scale[-2:] * profiles[:, -2:]
        for traits, (sine, cosine) in zip(ranked, clocks, strict=True):
            if math.hypot(sine, cosine) > 0.7:
                quarter = math.floor(math.atan2(sine, cosine) / (math.pi / 2))
                traits.insert(1, _PARTS_OF_DAY[quarter % 4])
    descriptions = [_distinct(traits, ranked) for traits in ranked]
    named = [set(each.split(", ")) for each in descriptions]
    alike = np.array([[each == other for other in named] for each in named])
    return [
        description + _against_twins(profile - profiles[twins].mean(axis=0), columns)
        for description, profile, twins in zip(descriptions, profiles, alike, strict=True)
    ]


def _wording(feature: Feature, plan: FeaturePlan) -> _Wording:
    name = channels.spoken(feature.channel)
    if channels.is_motion(feature.channel):
        part, axis = channels.body_part(feature.channel), channels.axis(feature.channel)
        # The spectrum keeps the size of the mean, but not its sign. That is an amount of turning
        # in a gyroscope, and in an accelerometer how nearly an axis lies along gravity.
        unsigned = plan.kind == "spectrum"
        turning = unsigned and channels.is_gyroscope(feature.channel)
        if feature.measures == "variation" or turning or channels.measures_spread(feature.channel):
            motion = f"{part} motion".lstrip()
            return f"little {motion}", f"much {motion}"
        if unsigned and axis:
            return f"{part} {axis} axis level".lstrip(), f"{part} {axis} axis upright".lstrip()
        if unsigned:
            return f"small {name}", f"large {name}"
    if feature.measures == "variation":
        return f"steady {name}", f"varying {name}"
    if name.startswith("posture "):
        posture = name.removeprefix("posture ")
        return "", "posture unknown" if posture == "off" else posture
    if name.endswith("steps"):
        return f"few {name}", f"many {name}"
    return f"low {name}", f"high {name}"


def _traits(profile: Floats, columns: dict[_Wording, list[int]]) -> list[str]:
    """The notable traits, the most telling first."""
    found = []
    for (low, high), own in columns.items():
        score = float(np.mean(profile[own]))
        words = high if score > 0 else low
        if words and abs(score) >= _NOTABLE:
            # A trait on which many features agree weighs more in the map than a lone one.
            weight = abs(score) * (1 + math.log10(len(own)))
            found.append((weight, _stressed(words) if abs(score) > 2 else words))
    return [words for _, words in sorted(found, key=lambda each: -each[0])]


def _stressed(words: str) -> str:
    return f"very {words}" if words.split()[0] in _COMPARATIVES else words


def _against_twins(offset: Floats, columns: dict[_Wording, list[int]]) -> str:
    """The graded trait that best tells a context from those that read the same, if any do."""
    scores = {
        pair: float(np.mean(offset[own]))
        for pair, own in columns.items()
        if pair[1].split()[0] in _COMPARATIVES
    }
    pair = max(scores, key=lambda each: abs(scores[each]), default=None)
    if pair is None or scores[pair] == 0:
        return ""
    grade, _, rest = pair[scores[pair] > 0].partition(" ")
    return f" ({_COMPARATIVES[grade]} {rest})"


def _distinct(traits: list[str], everyone: Sequence[list[str]]) -> str:
    count = _USUAL_TRAITS
    while count < _MOST_TRAITS and any(
        other is not traits and set(other[:count]) == set(traits[:count]) for other in everyone
    ):
        count += 1
    return ", ".join(traits[:count]) or "near the average"
