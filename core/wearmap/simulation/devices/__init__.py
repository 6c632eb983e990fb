"""Simulated files of devices, a module for each of their formats."""
