"""`wearmap classify`."""

from wearmap_app.cli import terminal
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import Cut, ModelFile, OutFolder, Paths, Track, tell_files


def classify(
    model: ModelFile,
    paths: Paths,
    out: OutFolder,
    reading: ReadingFlags,
    track: Track = None,
    contexts: Cut = None,
) -> None:
    """Label new recordings with a saved model."""
    import numpy as np

    from wearmap import discovery, evaluation, remarks
    from wearmap.export import wording
    from wearmap.export.folder import write_classification
    from wearmap.loading import load_context_map

    learnt = load_context_map(model, contexts)
    with terminal.progress() as progress:
        recordings = read_paths(paths, reading, progress)
        evaluation.require_track(recordings, track)
        labellings = discovery.classify(learnt, recordings, progress=progress)
        files = write_classification(labellings, out, track)

    for note in [*remarks.unlabelled(labellings), *remarks.unfamiliar(learnt, labellings)]:
        terminal.note(note)
    if learnt.simulated or any(each.simulated for each in recordings):
        terminal.say(f"{wording.SIMULATED} is behind the model or these labels.")
    labels = np.concatenate([each.placement.labels for each in labellings])
    terminal.table(
        ["Context", "Share here", "Share in training"],
        (
            [each.title, wording.percent(np.mean(labels == each.id)), wording.percent(each.share)]
            for each in learnt.contexts
        ),
    )
    if correspondence := evaluation.correspond(labellings, track):
        terminal.say(f"\nAgainst the annotations: {wording.score_line(correspondence.scores)}")
    tell_files(files)
