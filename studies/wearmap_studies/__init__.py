"""The studies of the paper, benchmarks, and batch runs over a cohort."""
