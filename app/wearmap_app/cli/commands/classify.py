"""`wearmap classify`."""

from pathlib import Path

from wearmap_app.cli import terminal
from wearmap_app.cli.reading import ReadingFlags, read_paths
from wearmap_app.cli.results import Cut, LabelLines, ModelFile, OutFolder, Paths, Track, tell_files


def classify(
    model: ModelFile,
    paths: Paths,
    out: OutFolder,
    reading: ReadingFlags,
    track: Track = None,
    contexts: Cut = None,
    labels: LabelLines = None,
) -> None:
    """Label new recordings with a saved model. A cohort's model adapts itself to each."""
    import numpy as np

    from wearmap import discovery, evaluation, remarks
    from wearmap.cohort import adaptation_notes
    from wearmap.export import wording
    from wearmap.export.choices import check_choices
    from wearmap.export.cohort import write_people
    from wearmap.export.folder import write_classification
    from wearmap.loading import load_context_map
    from wearmap.profiles import described

    def add_people(folder: Path) -> None:
        if learnt.cohort is not None:
            write_people(labellings, folder / "people.csv", contexts=learnt.contexts)

    check_choices(labels)
    learnt = load_context_map(model, contexts)
    with terminal.progress() as progress:
        recordings = read_paths(paths, reading, progress, learnt.plan.channels)
        evaluation.require_track(recordings, track)
        labellings = discovery.classify(learnt, recordings, progress=progress)
        if contexts is not None:
            learnt = described(learnt, labellings)
        files = write_classification(
            labellings, out, track, contexts=learnt.contexts, lines=labels, extra=add_people
        )

    for note in (
        *adaptation_notes(labellings),
        *remarks.unlabelled(labellings),
        *remarks.unfamiliar(learnt, labellings),
    ):
        terminal.note(note)
    if learnt.simulated or any(each.simulated for each in recordings):
        terminal.say(f"{wording.SIMULATED} is behind the model or these labels.")
    found = np.concatenate([each.placement.labels for each in labellings])
    terminal.table(
        ["Context", "Share here", "Share in training"],
        (
            [each.title, wording.percent(np.mean(found == each.id)), wording.percent(each.share)]
            for each in learnt.contexts
        ),
    )
    if correspondence := evaluation.correspond(labellings, track):
        terminal.say(f"\nAgainst the annotations: {wording.score_line(correspondence.scores)}")
    tell_files(files)
