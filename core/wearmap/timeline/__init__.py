"""Putting readings on one rising clock, whether they come from a file or from a data frame."""

DAY_S = 86_400
