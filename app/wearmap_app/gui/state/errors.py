"""Failures, and the library's messages in the window's words."""

import re
from dataclasses import dataclass

from wearmap.errors import WearmapError
from wearmap.readers.tables.preview import TablePreview
from wearmap.settings import METHODS
from wearmap_app.gui.state.analysis import LoadedData
from wearmap_app.gui.state.request import Request

_FIELDS = (
    *("alpha", "buffer", "channels", "components", "contexts", "date-order", "decimal"),
    *("encoding", "features", "format", "label-column", "label-span", "map", "memory", "method"),
    *(
        "rate",
        "scale",
        "seed",
        "sheet",
        "step",
        "time-column",
        "time-of-day",
        "time-unit",
        "window",
    ),
)
_CONTROLS = {name: name.replace("-", " ").capitalize() for name in _FIELDS} | {
    "k": "Clusters k",
    "annotations": "Attach a diary",
    "cohort": "Take out the differences between people",
    "data": "Recordings",
    "follow": "Follow a growing file",
    "model": "Open a model",
    "online": "Online",
    "out": "Results",
    "recording": "Choose recordings",
}
"""The field or command of the window that does what each flag does."""

_FLAG = re.compile(r"(?<![\w/-])--([a-z]+(?:-[a-z]+)*)\b(?!\.\w)(?: [A-Z]{2,}\b)?")
_METHOD_FLAG = re.compile(rf"--method ({'|'.join(METHODS)})\b")
_COMMAND = re.compile(r"\bwearmap (discover|classify|stream|inspect|batch|teach|study)\b")
_SENTENCE_END = re.compile(r"(?<=[^ ]\.) (?=[A-Z-])")


@dataclass(frozen=True)
class Failure:
    """Why work has stopped.

    Attributes:
        request: The analysis that was asked for, if it was one.
        loaded: Its data, if that could be read.
        preview: Its first rows, if it is a table that could not be read.
    """

    error: Exception
    request: Request | None = None
    loaded: LoadedData | None = None
    preview: TablePreview | None = None


def error_message(error: Exception) -> str:
    """An error in words for the user. Only a `WearmapError` was written for them."""
    if isinstance(error, WearmapError):
        return without_flags(str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory. Choose fewer recordings or channels."
    return f"This is a fault in wearmap, not in your data: {type(error).__name__}: {error}"


def without_flags(text: str) -> str:
    """Name the window's control in place of each flag, and drop advice that it cannot follow."""
    first, *others = _SENTENCE_END.split(text)
    kept = " ".join([first, *filter(_applies_in_window, others)])
    kept = _METHOD_FLAG.sub(r"the \1 method", kept)
    return _FLAG.sub(lambda flag: f"“{_CONTROLS.get(flag[1], flag[1])}”", kept)


def _applies_in_window(sentence: str) -> bool:
    flags = _FLAG.findall(sentence)
    return not _COMMAND.search(sentence) and all(flag in _CONTROLS for flag in flags)
