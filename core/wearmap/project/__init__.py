"""Project files: a result with its names, examples and edits, and where its recordings are."""

from wearmap.project.opening import OpenedProject, read_project
from wearmap.project.places import MissingDataError
from wearmap.project.saving import SUFFIX, write_project

__all__ = ["SUFFIX", "MissingDataError", "OpenedProject", "read_project", "write_project"]
