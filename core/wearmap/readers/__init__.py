"""Files, folders and zips in, Recordings out. Importing this loads nothing heavy."""

from wearmap.readers.dispatch import Listing, list_recordings, preview_table, read, read_with
from wearmap.readers.options import FORMATS, ReadOptions

__all__ = [
    "FORMATS",
    "Listing",
    "ReadOptions",
    "list_recordings",
    "preview_table",
    "read",
    "read_with",
]
