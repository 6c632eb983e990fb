"""How late the stream follows a change of context.

    python benchmarks/online_lag.py PATH

Each recording is fitted offline, then streamed through that model, frozen. Wherever the offline
labels change and then stay for a while, the lag is the time until the stream gives the new context.
It includes the half window by which a streamed row comes after its centre.
"""

import sys

import numpy as np

import wearmap
from wearmap.arrays import run_starts

LEAST_STAY_STEPS = 5


def lags_s(recording: wearmap.Recording, method: str) -> list[float]:
    """The lag at each change, infinite where it was missed."""
    offline = wearmap.discover(recording, method=method)
    frozen = wearmap.OnlineSettings(frozen=True)
    live = wearmap.discover_online(recording, model=offline.context_map, online=frozen).labels
    time_s, labels, lags = recording.time_s, offline.labels, []
    least_s = LEAST_STAY_STEPS * offline.context_map.plan.step_s
    starts = run_starts(labels)
    for first, stop in zip(starts[1:], [*starts[2:], len(labels)], strict=True):
        if labels[first] >= 0 and time_s[stop - 1] - time_s[first] >= least_s:
            caught = time_s[first:stop][live[first:stop] == labels[first]]
            lags.append(caught[0] - time_s[first] if len(caught) else np.inf)
    return lags


def main(path: str) -> None:
    recordings = wearmap.read(path)
    for method in ("paper", "temporal"):
        lags = np.concatenate([lags_s(each, method) for each in recordings])
        median, late = np.quantile(lags, [0.5, 0.9], method="nearest")
        print(
            f"{method}: {len(lags)} changes; lag {median:.1f} s in the median, {late:.1f} s at the "
            f"90th percentile; {np.mean(np.isinf(lags)):.0%} missed"
        )


if __name__ == "__main__":
    main(sys.argv[1])
