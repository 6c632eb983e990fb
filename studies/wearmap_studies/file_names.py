"""Users' text as names for files: safe on any system, and never two alike."""

import re
from collections import Counter
from collections.abc import Sequence

_LONGEST_BYTES = 60
_RESERVED = r"(?i)con|prn|aux|nul|(com|lpt)\d"


def file_names(names: Sequence[str], qualifiers: Sequence[str]) -> list[str]:
    """A file name for each name. Those that clash get their qualifier, and then a number."""
    uses = Counter(_safe(name).casefold() for name in names)
    taken: dict[str, str] = {}
    for name, qualifier in zip(names, qualifiers, strict=True):
        own = stem = _safe(name if uses[_safe(name).casefold()] == 1 else f"{qualifier}_{name}")
        copies = 1
        while own.casefold() in taken:
            copies += 1
            own = f"{stem}_{copies}"
        taken[own.casefold()] = own
    return list(taken.values())


def _safe(text: str) -> str:
    """One part of a path. It has no dot, so it is never taken for cohort.csv or the like."""
    name = re.sub(r"[^\w-]+", "_", text).encode()[-_LONGEST_BYTES:].decode(errors="ignore")
    name = name.strip("_-") or "recording"
    return f"{name}_" if re.fullmatch(_RESERVED, name) else name
