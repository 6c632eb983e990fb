import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import wearmap
from wearmap import ContextStream, ModelFileError, Recording
from wearmap.model.archive import FORMAT_VERSION

HERE = Path(__file__).parent


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def folder(request):
    return HERE / f"version-{request.param}"


@pytest.fixture(params=["daily-paper", "daily-temporal", "motion-paper", "motion-temporal"])
def case(request, folder):
    """The stem of a saved file, its simulated recording, and what it gave when it was saved."""
    expected = json.loads((folder / "expected.json").read_text())[request.param]
    with np.load(folder / "simulated.npz") as arrays:
        samples = arrays[request.param.partition("-")[0]]
    return folder / request.param, Recording.from_array(samples, expected["rate_hz"]), expected


def test_a_model_of_each_version_opens_whole(case):
    stem, recording, expected = case
    model = wearmap.load(f"{stem}.model.npz")
    assert [asdict(each) for each in model.contexts_] == expected["model"]["contexts"]
    (labelling,) = wearmap.classify(model, recording)
    assert labelling.labels[::40].tolist() == expected["model"]["labels"]
    assert model.context_map_.simulated


def test_a_state_of_each_version_resumes_and_goes_on_learning(case):
    stem, recording, expected = case
    stream = ContextStream.resume(f"{stem}.state.npz")
    assert [asdict(each) for each in stream.context_map.contexts] == expected["state"]["contexts"]
    runs = stream.push(recording.samples[1000:1015])
    labels = [label for run in runs for label in run.placement.labels.tolist()]
    assert labels == expected["state"]["labels"]
    assert runs[-1].generation == expected["state"]["generation"]

    stream.push(recording.samples[1015:1400])
    stream.close()
    assert stream.generation > runs[-1].generation
    assert "Ruhe ☾" in [each.name for each in stream.context_map.contexts]


@pytest.fixture
def arrays():
    with np.load(HERE / f"version-{FORMAT_VERSION}" / "daily-temporal.model.npz") as file:
        return dict(file)


def refusal(path):
    with pytest.raises(ModelFileError) as error:
        wearmap.load(path)
    return str(error.value)


def test_a_newer_version_is_refused(arrays, tmp_path):
    header = json.loads(arrays["header"].item()) | {"format_version": FORMAT_VERSION + 1}
    np.savez(tmp_path / "model.npz", **arrays | {"header": json.dumps(header)})
    assert "Upgrade wearmap" in refusal(tmp_path / "model.npz")


@pytest.mark.parametrize("name", ["model.som.codebook", "model.labeller.decoder.states.whiteners"])
def test_a_missing_misshapen_or_pickled_array_is_refused(arrays, tmp_path, name):
    whole = arrays.pop(name)
    for instead in ({}, {name: whole[:, :1]}, {name: whole.astype(object)}):
        np.savez(tmp_path / "model.npz", **arrays, **instead)
        assert "is damaged" in refusal(tmp_path / "model.npz")


def test_a_file_that_is_cut_short_or_altered_is_refused(arrays, tmp_path):
    path = tmp_path / "model.npz"
    np.savez(path, **arrays)
    whole = path.read_bytes()
    codebook = arrays["model.som.codebook"].tobytes()
    for content in (b"", b"text", whole[:900], whole.replace(codebook, codebook[::-1])):
        path.write_bytes(content)
        assert "is damaged" in refusal(path)
    assert "There is no file" in refusal(tmp_path / "other.npz")


def test_a_flipped_bit_in_the_header_of_an_array_is_refused(arrays, tmp_path):
    path = tmp_path / "model.npz"
    np.savez(path, **arrays)
    whole = path.read_bytes()
    start = whole.index(b"\x93NUMPY", whole.index(b"header.npy"))
    for at in range(start, start + 80):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :])
        assert "is damaged" in refusal(path)


def test_a_model_is_no_state_and_a_young_state_holds_no_model(folder, tmp_path):
    with pytest.raises(ModelFileError, match="is a wearmap model, not a stream state"):
        ContextStream.resume(folder / "daily-paper.model.npz")
    ContextStream.start(["a"], 1.0).save(tmp_path / "state.npz")
    assert "holds no model yet" in refusal(tmp_path / "state.npz")
