"""Simulated recordings, for examples, tests and benchmarks. They say nothing of accuracy."""

from wearmap.simulation.cohort import simulate_cohort
from wearmap.simulation.day import simulate_day
from wearmap.simulation.week import simulate_days
from wearmap.simulation.writing import simulate

__all__ = ["simulate", "simulate_cohort", "simulate_day", "simulate_days"]
