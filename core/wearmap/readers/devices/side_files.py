"""The small tables in which an export describes its device or its wearer."""

import csv

from wearmap.readers.files import File
from wearmap.readers.text import find_encoding

_MOST_BYTES = 2**20


def rows_of(file: File | None) -> list[dict[str, str]]:
    """The rows of a table by its header; none if it is absent or damaged."""
    if file is None:
        return []
    lines = (
        file.head(_MOST_BYTES)
        .decode(find_encoding(file.opening), "replace")
        .lstrip("\ufeff")
        .splitlines()
    )
    separator = max(",;\t", key="".join(lines[:1]).count)
    try:
        return list(csv.DictReader(lines, delimiter=separator))
    except csv.Error:
        return []
