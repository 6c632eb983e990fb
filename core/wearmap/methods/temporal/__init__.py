"""The temporal method: what section 5 of the paper asks for, time and a hierarchy of contexts."""

from wearmap.methods.temporal.method import TemporalMethod

__all__ = ["TemporalMethod"]
