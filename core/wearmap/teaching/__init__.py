"""Correcting a result by hand, and teaching it the user's own labels from a few examples."""

from wearmap.teaching.editable import EditableResult
from wearmap.teaching.examples import Correction, Example, examples_from, read_examples
from wearmap.teaching.questions import Question

__all__ = ["Correction", "EditableResult", "Example", "Question", "examples_from", "read_examples"]
