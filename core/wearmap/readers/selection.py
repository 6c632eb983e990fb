"""Which of a device's columns become channels."""

from collections.abc import Iterable

from wearmap.notes import listed
from wearmap.readers.options import ReadOptions
from wearmap.recording import Note


def select_channels(
    signals: Iterable[str], others: Iterable[str], options: ReadOptions
) -> tuple[list[str], list[Note]]:
    """Choose the signals, or whichever columns `options.channels` asks for.

    Args:
        signals: The columns that are channels by default.
        others: Those that are not, such as a battery, a counter or a button.
        options: What the user asked for.

    Returns:
        The names of the channels, and a note that names the columns left out by default.
    """
    signals, others = list(signals), list(others)
    if options.channels is not None:
        return options.pick_channels([*signals, *others]), []
    text = f"Not used as channels, unless --channels names them: {listed(others, 12)}."
    return signals, [Note(text)] if others else []
