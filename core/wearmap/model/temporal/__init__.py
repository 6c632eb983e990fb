"""The temporal method: what section 5 of the paper asks for, time and a hierarchy of contexts."""

from wearmap.model.temporal.decoder import Decoder, fit_decoder
from wearmap.model.temporal.tree import ContextTree

__all__ = ["ContextTree", "Decoder", "fit_decoder"]
