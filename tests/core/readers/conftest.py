import pytest

import wearmap


@pytest.fixture
def write(tmp_path):
    """Write text, lines or bytes to a file, and give its path."""

    def to_file(content, name="data.csv", encoding="utf-8"):
        if isinstance(content, list):
            content = "".join(f"{line}\n" for line in content)
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return to_file


@pytest.fixture
def table(write):
    """The one recording in a file of this content."""

    def read(content, **options):
        (recording,) = wearmap.read(write(content), **options)
        return recording

    return read


@pytest.fixture
def told():
    """What `discover` would repeat of a recording's notes, as one text."""
    return lambda recording: " ".join(note.text for note in recording.notes if note.alters_data)
