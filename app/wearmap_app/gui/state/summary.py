"""The texts of the status bar and the Details panel."""

from wearmap.export.wording import duration, percent
from wearmap.methods import method_for
from wearmap.notes import counted
from wearmap_app.gui.state.analysis import Analysis
from wearmap_app.gui.state.errors import without_flags
from wearmap_app.gui.state.scene import Scene

NOT_WORN = "not worn"


def headline(scene: Scene) -> str:
    """The status bar's line."""
    analysis, traces, model = scene.analysis.now, scene.traces.now, scene.model
    if analysis is None or traces is None:
        return ""
    if scene.marked.now:
        return (
            "Enter teaches with this stretch. Shift+Enter relabels only this stretch. Esc cancels."
        )
    if (selection := scene.selection.now) and (stays := scene.highlighted.now) is not None:
        total = duration(float((stays.end_s - stays.start_s).sum()))
        found = f"{counted(len(stays), 'stay')}, {total} in all" if len(stays) else "none here"
        key = "M merges them" if selection.others else "N goes to the next"
        return f"Selected {selection.describe()}: {found}. {key}, and Esc deselects."
    recording, n_recordings = traces.recording, len(analysis.loaded.traces)
    rate_hz = recording.rate_hz
    rate = f"{rate_hz:.4g} Hz" if rate_hz > 0.9 else f"a sample every {duration(1 / rate_hz)}"
    parts = [f"{duration(recording.duration_s)} at {rate}"]
    parts.append(counted(len(recording.channels), "channel"))
    if model:
        clusters, contexts = model.clustering.n_clusters, len(scene.contexts)
        parts.append(f"{counted(clusters, 'cluster')}, {counted(contexts, 'context')}")
        parts[-1] += " (the notes say how to get more)" * (contexts == 1 and not analysis.online)
    if analysis.found and analysis.found.examples:
        parts.append(counted(len(analysis.found.examples), "example"))
    if analysis.request.model:
        parts.append(f"labelled by {analysis.request.model.name}")
    elif n_recordings > 1:
        parts.append(f"one model over {n_recordings} recordings")
    elif analysis.online and (generation := scene.generation.now) and generation.update:
        parts.append(f"update {generation.update.generation}")
    return "  ·  ".join(parts)


def change_summary(before: Analysis, after: Analysis) -> str:
    """What the user should be told about an edit or a refit, or "" if nothing."""
    if before.found is None or after.found is None:
        return ""
    had = {each.name for each in before.found.contexts}
    lost = [f"“{name}”" for name in after.found.lost_names if name in had]
    if before.found.edits.regrouped and not after.found.edits.regrouped:
        lost.append("your merges and splits")
    return f"Not carried over: {', '.join(lost)}. Undo goes back." if lost else ""


def facts(scene: Scene) -> dict[str, str]:
    analysis, traces, model = scene.analysis.now, scene.traces.now, scene.model
    if analysis is None or traces is None:
        return {}
    recording = traces.recording
    found = {
        "Source": f"{analysis.request.source.path}, read as {recording.device or recording.format}",
        "Recording": f"{recording.name}: {counted(recording.n_samples, 'sample')}",
    }
    if model:
        grid, projection = model.som.grid, model.projection
        explained = percent(float(projection.explained_variance.sum()))
        found |= {
            "Features": model.plan.describe(),
            "Components": f"{projection.n_components}, with {explained} of the variance",
            "Map": f"{grid.columns} by {grid.rows} units, quantization error "
            f"{model.quantization_error:.3g}, topographic error {model.topographic_error:.3g}",
            "Clusters": str(model.clustering.n_clusters),
        }
        if method_for(model.settings).eliminates:
            found["Clusters"] += f", of which {len(model.transient)} transient"
    return found


def warnings(scene: Scene) -> list[str]:
    """The notes on the fit, and those of the reader that dropped or filled some data."""
    analysis, traces = scene.analysis.now, scene.traces.now
    if analysis is None or traces is None:
        return []
    altered = (note.text for note in traces.recording.notes if note.alters_data)
    return [without_flags(text) for text in (*analysis.notes, *altered)]


def reading_notes(scene: Scene) -> list[str]:
    """The reader's other decisions."""
    notes = scene.traces.now.recording.notes if scene.traces.now else ()
    return [without_flags(note.text) for note in notes if not note.alters_data]
