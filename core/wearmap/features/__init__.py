"""Step 1 of the method: from samples to feature rows."""

from wearmap.features.choice import FeatureDefaults, choose_plan, choose_scale
from wearmap.features.plan import FeaturePlan
from wearmap.features.rows import Rows, extract_rows

__all__ = ["FeatureDefaults", "FeaturePlan", "Rows", "choose_plan", "choose_scale", "extract_rows"]
