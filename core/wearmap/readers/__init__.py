"""Files, folders and zips in, Recordings out. Importing this loads nothing heavy."""

from wearmap.readers.dispatch import (
    Listing,
    list_recordings,
    preview_table,
    read,
    read_all,
    read_with,
)
from wearmap.readers.options import ReadOptions
from wearmap.readers.registry import DEVICE_FORMATS, FORMATS, SUFFIXES

__all__ = [
    "DEVICE_FORMATS",
    "FORMATS",
    "SUFFIXES",
    "Listing",
    "ReadOptions",
    "list_recordings",
    "preview_table",
    "read",
    "read_all",
    "read_with",
]
