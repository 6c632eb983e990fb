"""Which plots a result has."""

from collections.abc import Callable
from functools import partial

from wearmap.export import plots
from wearmap.export.cohort_plots import cohort_plots
from wearmap.export.drawing import Drawing
from wearmap.export.graph import transition_graph
from wearmap.labelling import Labelling
from wearmap.profiles import clock_offset_s
from wearmap.progress import Progress, silent
from wearmap.result import Result

MOST_RECORDINGS_DRAWN = 8
_LEAST_ACTOGRAM_S = 30 * 3600


def result_plots(found: Result, progress: Progress = silent) -> dict[str, Drawing]:
    """Draw every plot that applies to a result.

    Args:
        found: The result.
        progress: Told of each plot.

    Returns:
        The drawings, by the name of their file. Those of one recording among several have its
        number, from 1, after their name.

    Examples:
        >>> import wearmap
        >>> from wearmap.simulation import simulate_day
        >>> list(result_plots(wearmap.discover(simulate_day(hours=48))))[:4]
        ['actogram', 'signals', 'profiles', 'transitions']
    """
    learnt, stays = found.context_map, [each.stays for each in found.labellings]
    pending: dict[str, Callable[[], Drawing]] = {}
    for suffix, each in drawn_labellings(found).items():
        name = "actogram" if _spans_days(each) else "timeline"
        pending[f"{name}{suffix}"] = partial(overview_plot, found, each)
        if each.sample_counts is None:
            pending[f"signals{suffix}"] = partial(plots.signals_plot, each, learnt, found.track)
    if any(each.signals for each in found.profiles.values()):
        pending["profiles"] = partial(
            plots.profiles_plot, found.contexts, found.profiles, simulated=learnt.simulated
        )
    pending["transitions"] = lambda: plots.graph_plot(transition_graph(learnt, stays=stays))
    if found.method.eliminates and learnt.has_transitions:
        pending["clusters"] = lambda: plots.graph_plot(transition_graph(learnt, before=True))
    if found.correspondence:
        pending["correspondence"] = partial(
            plots.correspondence_plot, found.correspondence, simulated=learnt.simulated
        )
    pending["map"] = partial(plots.map_plot, learnt)
    pending["planes"] = partial(plots.planes_plot, learnt)
    pending["selection"] = partial(plots.selection_plot, learnt)

    drawings = {} if learnt.cohort is None else cohort_plots(found)
    for at, (name, draw) in enumerate(pending.items()):
        progress("Drawing", at / len(pending))
        drawings[name] = draw()
    return drawings


def drawn_labellings(found: Result) -> dict[str, Labelling]:
    """The recordings that are drawn over time, by what follows the names of their plots.

    A cohort has its timelines in one plot, so only recordings with an actogram are drawn.
    """
    alone = found.context_map.cohort is None
    timed = [
        (f"_{number}" if len(found.labellings) > 1 else "", each)
        for number, each in enumerate(found.labellings, start=1)
        if len(each.stays) and not each.recording.clips and (alone or _spans_days(each))
    ]
    return dict(timed[:MOST_RECORDINGS_DRAWN])


def overview_plot(found: Result, labelling: Labelling) -> Drawing:
    """The actogram of a recording of several days, and the timeline of a shorter one."""
    if _spans_days(labelling):
        return plots.actogram_plot(labelling, found.context_map)
    return plots.timeline_plot(labelling, found.context_map, found.track)


def _spans_days(labelling: Labelling) -> bool:
    """Whether a recording is long enough for an actogram. Without a clock, it takes two days."""
    has_clock = clock_offset_s(labelling.recording) is not None
    return labelling.recording.duration_s >= (_LEAST_ACTOGRAM_S if has_clock else 48 * 3600)
