"""The data sets' own tasks: how far do a few labels go, once the contexts are found without any?"""

from pathlib import Path

from wearmap.errors import SettingError
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions
from wearmap_studies.challenge import bbdc2019, bbdc2024, pdmc
from wearmap_studies.challenge.entering import enter
from wearmap_studies.challenge.holdout import BUDGETS, COMPONENTS, SEEDS
from wearmap_studies.judging import default_settings
from wearmap_studies.results import Report
from wearmap_studies.sources import DEFAULT_OPTIONS, study_data
from wearmap_studies.writing import write_report

_CONTESTS = (bbdc2019.CONTEST, bbdc2024.CONTEST, pdmc.CONTEST)
_SIMULATED_HOURS = {"bbdc2019": 0.1, "bbdc2024": 3.0, "pdmc": 144.0}

_INTRODUCTION = f"""\
The study has no classifier of its own. It finds the contexts of a contest's recordings as a \
cohort, by the temporal method and without labels. It then gives the training labels to teach, as \
examples. The signals of held-out people take part in the fit, as those of a contest's test people \
would, but their labels never do.

The baseline is the paper's map, on the paper's features, with \
{" and with up to ".join(map(str, COMPONENTS))} principal components. Each unit takes the \
commonest label of the items that fall on it, or that of the nearest unit that has one.

The labels are limited to a few of each class, drawn {len(SEEDS)} times, and then all are used. A \
figure is the mean ± the standard deviation over the held-out parts, and then the range. An answer \
file comes from teach with all the labels. The contests' own answers are not public, so it is not \
scored."""


def run(
    data: Path | None,
    out: Path,
    *,
    progress: Progress = silent,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> Report:
    """Enter each contest whose data is under `data`, or simulated ones, and write into `out`."""
    with study_data(data, _SIMULATED_HOURS, options, progress, out) as found:
        for path in (each.path.resolve() for each in found.of(*(c.format for c in _CONTESTS))):
            if out.resolve() == (path if path.is_dir() else path.parent):
                raise SettingError(
                    f"{out} holds a contest's own files, which the answers would replace. "
                    "Give another --out."
                )
        entries = [enter(contest, found, progress) for contest in _CONTESTS]
    sections, left_out = zip(*entries, strict=True)
    settings = {
        "map": default_settings()["map"],
        "components": list(COMPONENTS),
        "labels of each class": [*BUDGETS, "all"],
        "seeds of the draws": list(SEEDS),
    }
    title = "The data sets' own tasks, from a few labels"
    left_out = sum(left_out, found.unreadable)
    return write_report(Report(title, _INTRODUCTION, sections, settings, left_out), out)
