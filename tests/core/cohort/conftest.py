import pytest

from wearmap import discover_cohort
from wearmap.simulation import simulate_cohort


@pytest.fixture(scope="session")
def people():
    """The third and the sixth never run, and the fourth wears the sensor upside down."""
    return simulate_cohort(6, minutes=2)


@pytest.fixture(scope="session")
def cohort(people):
    """Fitted to the first four."""
    return discover_cohort(people[:4], method="temporal")
