"""Simulated recordings, for examples, tests and benchmarks. They say nothing of accuracy."""

from wearmap.simulation.day import simulate_day
from wearmap.simulation.writing import simulate

__all__ = ["simulate", "simulate_day"]
