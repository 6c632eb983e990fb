"""Downloads, from a server that each test starts on this machine."""

import io
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import wearmap
from wearmap import ReadError, SettingError
from wearmap.fetch import DATA_SETS, fetch
from wearmap.simulation import simulate


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        """Give the next of the server's answers, and go on giving the last."""
        answers = self.server.answers
        status, body, n_missing = answers[min(self.server.n_requests, len(answers) - 1)]
        self.server.n_requests += 1
        self.send_response(status)
        for _ in range(self.server.n_lengths):
            self.send_header("Content-Length", str(len(body) + n_missing))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """A zip in a zip, as PAMAP2 is published."""
    inner = simulate("pamap2", tmp_path_factory.mktemp("set") / "inner.zip", hours=0.001)
    return zipped("PAMAP2_Dataset.zip", inner.read_bytes())


@pytest.fixture(autouse=True)
def server(monkeypatch, archive):
    """Stands in for every publisher."""
    monkeypatch.setattr("pooch.core.time.sleep", lambda seconds: None)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.answers, running.n_requests = [(200, archive, 0)], 0
        running.n_lengths = 1
        running.url = f"http://127.0.0.1:{running.server_port}/set.zip"
        for name, data_set in DATA_SETS.items():
            monkeypatch.setitem(DATA_SETS, name, replace(data_set, url=running.url))
        thread = threading.Thread(target=running.serve_forever, args=(0.01,))
        thread.start()
        yield running
        running.shutdown()
        thread.join()


def test_a_set_is_unpacked_once_and_can_be_read(server, tmp_path, capfd):
    shares = []
    folder = fetch("pamap2", tmp_path, progress=lambda stage, done: shares.append((stage, done)))
    assert sorted(path.name for path in folder.iterdir()) == ["CITATION.txt", "Protocol"]
    assert wearmap.read(folder)[0].name == "subject101"
    assert ("Downloading pamap2", 1) in shares
    assert (fetch("pamap2", tmp_path), server.n_requests) == (tmp_path / "pamap2", 1)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("n_lengths", [0, 2])
def test_the_length_may_be_left_out_or_repeated(server, tmp_path, n_lengths):
    server.n_lengths = n_lengths
    assert (fetch("pamap2", tmp_path) / "Protocol/subject101.dat").is_file()


def test_a_busy_server_and_a_cut_connection_are_tried_again(server, archive, tmp_path):
    server.answers = [(503, b"", 0), (200, archive[:100], 50), (200, archive, 0)]
    assert (fetch("pamap2", tmp_path) / "Protocol/subject101.dat").is_file()
    assert server.n_requests == 3


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, b"", 0), "in 4 tries: HTTP 404"),
        ((200, b"PK", 50), "in 4 tries: the connection failed"),
        ((200, b"<html>Log in</html>", 0), r"set\.zip is damaged"),
        ((200, zipped("other.txt", "words"), 0), "does not hold pamap2"),
        ((200, zipped("../other.txt", "words"), 0), "leads outside"),
    ],
    ids=["not found", "cut", "a web page", "another zip", "a path that leads out"],
)
def test_a_failed_download_is_explained_and_leaves_nothing(server, tmp_path, answer, cause):
    server.answers = [answer]
    with pytest.raises(ReadError, match=cause):
        fetch("pamap2", tmp_path / "cache")
    assert list(tmp_path.iterdir()) == []


def test_an_interrupted_download_leaves_nothing(tmp_path):
    def interrupt(stage, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fetch("pamap2", tmp_path, progress=interrupt)
    assert list(tmp_path.iterdir()) == []


def test_an_unknown_name_or_kind_of_address_is_refused(tmp_path):
    with pytest.raises(SettingError, match="'pamap2', 'hapt', 'mmash', not 'pdmc'"):
        fetch("pdmc", tmp_path)
    with pytest.raises(SettingError, match="must begin with https"):
        fetch("hapt", tmp_path, url="set.zip")


def test_the_command_prints_the_citation_the_terms_and_the_folder(cli, server, tmp_path):
    outcome = cli("fetch", "pamap2", "--to", tmp_path, "--url", server.url)
    assert outcome.status == 0
    assert all(part in outcome.out for part in ("Reiss", "CC BY 4.0", str(tmp_path / "pamap2")))
