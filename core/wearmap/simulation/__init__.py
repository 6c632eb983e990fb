"""Simulated recordings, for examples, tests and benchmarks. They say nothing of accuracy."""

from wearmap.simulation.day import simulate_day

__all__ = ["simulate_day"]
