"""Making people comparable: turning their sensors, and shifting their rows to meet."""

from wearmap.cohort.adapting import AdaptedRows, rows_for
from wearmap.cohort.notes import adaptation_notes
from wearmap.cohort.table import people_table

__all__ = ["AdaptedRows", "adaptation_notes", "people_table", "rows_for"]
