"""The people of a cohort as files, each of which is read when it is needed and then let go."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from wearmap.errors import ReadError
from wearmap.readers import ReadOptions, list_recordings, read_with
from wearmap.recording import Recording


@dataclass(frozen=True)
class StoredRecording:
    """A recording that has been found but not read.

    Attributes:
        name: Unique in its cohort.
        path: The file, folder or zip that holds it.
        options: How to read it. They pick this recording alone.
    """

    name: str
    path: Path
    options: ReadOptions

    def read(self) -> Recording:
        """Load its samples."""
        (wanted,) = self.options.recordings
        for recording in read_with(self.path, self.options):
            if recording.name == wanted:
                return replace(recording, name=self.name)
        raise ReadError(f"{self.path} holds no samples of {wanted}.")


def find_recordings(
    paths: Iterable[str | os.PathLike[str]], options: ReadOptions | None = None
) -> list[StoredRecording]:
    """List the recordings in files, folders and zips, without loading any.

    Args:
        paths: Where they are. A recording that two of the paths hold under one name is taken once
            only if the paths are the same.
        options: How to read them, and which to pick.

    Returns:
        The recordings in order. Those of one name are told apart by their folders.

    Examples:
        >>> import tempfile
        >>> from wearmap.simulation import simulate
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     len(find_recordings([simulate("table", Path(folder, "day.csv"), hours=0.01)]))
        1
    """
    options = options or ReadOptions()
    places = dict.fromkeys(Path(each).absolute() for each in paths)
    everything = replace(options, recordings=())
    found = [(path, name) for path in places for name in list_recordings(path, everything).names]
    picked = set(options.pick_recordings(dict.fromkeys(name for _, name in found)))
    found = [(path, name) for path, name in found if name in picked]

    uses, seen = Counter(name for _, name in found), Counter[str]()
    stored = []
    for path, name in found:
        folder = path if path.is_dir() else path.parent
        unique = f"{folder.resolve().name}/{name}" if uses[name] > 1 else name
        seen[unique] += 1
        unique += f" ({seen[unique]})" * (seen[unique] > 1)
        stored.append(StoredRecording(unique, path, replace(options, recordings=(name,))))
    return stored
