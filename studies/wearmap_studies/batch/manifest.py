"""How a second run knows that a recording is finished: the same input, settings and files."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from wearmap import __version__
from wearmap.recording import Recording

MANIFEST = "finished.json"

_WITH_PATHS = ("notes", "source")


@dataclass(frozen=True)
class Manifest:
    """Lies beside a recording's results.

    Attributes:
        fingerprint: Of all that went in.
        files: The SHA-256 of each file that came out, by name.
    """

    fingerprint: str
    files: dict[str, str]

    @classmethod
    def of(cls, fingerprint: str, folder: Path) -> Self:
        return cls(fingerprint, {file.name: _digest(file) for file in sorted(folder.iterdir())})

    @classmethod
    def found_in(cls, folder: Path) -> Self:
        """The folder's manifest, or one for nothing if that is missing or damaged."""
        try:
            saved = json.loads((folder / MANIFEST).read_bytes())
            return cls(saved["fingerprint"], dict(saved["files"]))
        except (OSError, ValueError, KeyError, TypeError):
            return cls("", {})

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps(asdict(self), indent=2) + "\n", "utf-8")

    def intact(self, folder: Path) -> set[str]:
        """Those of its files that are in `folder` just as they were written."""
        present = (file for file in folder.glob("*") if file.name in self.files and file.is_file())
        return {file.name for file in present if _digest(file) == self.files[file.name]}


def fingerprint(recording: Recording, settings: object) -> str:
    """Of the recording as it was read, so a changed diary counts and a moved file does not."""
    digest = hashlib.sha256()

    def add(value: Any) -> None:
        if isinstance(value, np.ndarray):
            for column in np.atleast_2d(value.T):
                digest.update(np.ascontiguousarray(column).data)
        elif is_dataclass(value):
            add(
                {f.name: getattr(value, f.name) for f in fields(value) if f.name not in _WITH_PATHS}
            )
        elif isinstance(value, dict):
            for name, each in value.items():
                add(name)
                add(each)
        else:
            digest.update(repr(sorted(value) if isinstance(value, frozenset) else value).encode())

    add({"version": __version__, "settings": settings, "recording": recording})
    return digest.hexdigest()


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
