"""How well the last day is predicted: python benchmarks/prediction.py PATH... [--channels A,B]

Each recording of 40 hours or more is fitted without its last 24 hours, by each method. The
predictor learns the earlier days and is tested on the last. Guesses are pooled over the recordings.
"""

import argparse
from dataclasses import astuple

import numpy as np

import wearmap
from wearmap.prediction import PredictionScores, is_testable, last_day_start_s, score_predictor
from wearmap.profiles import clock_offset_s
from wearmap.settings import METHODS
from wearmap_studies.excerpts import excerpt


def last_day(recording: wearmap.Recording, method: str) -> PredictionScores | None:
    (whole,) = wearmap.discover(recording, method=method).labellings
    if not is_testable(whole):
        return None
    split_s = last_day_start_s(whole.stays)
    earlier = wearmap.discover(excerpt(recording, recording.time_s < split_s), method=method)
    (labelling,) = wearmap.classify(earlier.context_map, recording)
    return score_predictor(labelling.stays, clock_offset_s(recording), split_s)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--channels", type=lambda text: text.split(","))
    given = parser.parse_args()
    options = {"channels": given.channels} if given.channels else {}
    recordings = [each for path in given.paths for each in wearmap.read(path, **options)]

    print("method    task   recordings guesses predictor no change commonest yesterday")
    for method in METHODS:
        scores = [found for each in recordings if (found := last_day(each, method))]
        for task in ("next", "later"):
            lines = np.array([astuple(own) for each in scores if (own := getattr(each, task))])
            if not len(lines):
                continue
            shares = np.average(lines[:, 1:], axis=0, weights=lines[:, 0])
            cells = "".join(f"{each:10.1%}" for each in shares)
            print(f"{method:9} {task:6} {len(lines):10} {lines[:, 0].sum():7.0f}{cells}")


if __name__ == "__main__":
    main()
