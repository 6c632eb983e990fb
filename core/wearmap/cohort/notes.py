"""What the user should know about how people were adapted."""

from collections.abc import Sequence

from wearmap.cohort.adapting import AdaptedRows
from wearmap.cohort.orientation import TURNED_DEG
from wearmap.labelling import Labelling

_FEW_MATCHED = 0.5
_MOST_NAMED = 6


def adaptation_notes(labellings: Sequence[Labelling]) -> list[str]:
    """Who wore a sensor another way, who is unlike the others, and who could not be adapted.

    Args:
        labellings: From `discover_cohort`, or from `classify` with a cohort's model.

    Returns:
        A sentence or two for each of these that applies to anybody.
    """
    people = [(e.recording.name, e.rows) for e in labellings if isinstance(e.rows, AdaptedRows)]
    turned = [
        f"{name} (the sensor of {channel}, by {angle:.0f}°)"
        for name, rows in people
        for channel, angle in rows.rotations_deg.items()
        if angle > TURNED_DEG
    ]
    unlike = [
        f"{name} ({rows.matched:.0%})"
        for name, rows in people
        if rows.matched is not None and rows.matched < _FEW_MATCHED
    ]
    short = [name for name, rows in people if rows.matched is None]
    cases = (
        (turned, "A sensor seems to have been worn another way, and was turned back, for {}."),
        (
            unlike,
            "Little of the time of {} has a match in the cohort. Check that the device, its place "
            "and its units are the same.",
        ),
        (short, "There are too few rows to take out the differences of {}."),
    )
    return [text.format(_listed(names)) for names, text in cases if names]


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
