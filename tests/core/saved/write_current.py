"""Write the files of the current format version, from simulated data. Run once per version.

Beside each model and state goes what it gave for some further samples, which every later
release must give too. A version's folder is never written again.
"""

import json
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from wearmap import ContextStream, ModelSettings, OnlineSettings, Recording, classify, discover
from wearmap.model.archive import FORMAT_VERSION
from wearmap.simulation import simulate_day


def recordings():
    day = simulate_day()
    ticks = np.arange(2400)
    pace = 1 + ticks // 200 % 3
    swing = pace * np.sin(0.3 * pace * ticks) + np.random.default_rng(0).normal(0, 0.2, 2400)
    return {
        "daily": Recording.from_array(day.samples[:, 2:5], day.rate_hz, name="simulated"),
        "motion": Recording.from_array(swing, 10, name="simulated"),
    }


def write(folder, kind, recording, method):
    settings = ModelSettings(method, map_shape=(5, 6))
    found = discover(replace(recording, simulated=True), settings)
    model = found.renamed({0: "Ruhe ☾"}).model
    model.save(folder / f"{kind}-{method}.model.npz")

    online = OnlineSettings(buffer_s={"daily": 3600, "motion": 30}[kind])
    stream = ContextStream.for_recording(found.recordings[0], settings, online=online)
    stream.push(recording.samples[:1000])
    stream.rename({stream.latest: "Ruhe ☾"})
    stream.save(folder / f"{kind}-{method}.state.npz")
    contexts = stream.context_map.contexts
    runs = stream.push(recording.samples[1000:1015])
    return {
        "model": {
            "contexts": [asdict(each) for each in model.contexts_],
            "labels": classify(model, recording)[0].labels[::40].tolist(),
        },
        "state": {
            "contexts": [asdict(each) for each in contexts],
            "generation": stream.generation,
            "labels": [label for run in runs for label in run.placement.labels.tolist()],
        },
    }


if __name__ == "__main__":
    folder = Path(__file__).with_name(f"version-{FORMAT_VERSION}")
    folder.mkdir()
    simulated = recordings()
    np.savez_compressed(folder / "simulated.npz", **{k: v.samples for k, v in simulated.items()})
    expected = {
        f"{kind}-{method}": {"rate_hz": recording.rate_hz} | write(folder, kind, recording, method)
        for kind, recording in simulated.items()
        for method in ("paper", "temporal")
    }
    (folder / "expected.json").write_text(json.dumps(expected) + "\n")
