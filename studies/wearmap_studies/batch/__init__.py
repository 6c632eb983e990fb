"""One model for each recording of a cohort, in a folder each, with a table of them all."""

from wearmap_studies.batch.fitting import Cohort, Recipe, run_batch

__all__ = ["Cohort", "Recipe", "run_batch"]
