"""What a sampling rate implies."""

HIGH_RATE_HZ = 4.0
"""From this rate up, samples resolve the rhythm of a movement."""


def longest_dropout_s(rate_hz: float) -> float:
    """The longest time between two samples that is bridged. Anything longer is a break."""
    return 2.0 if rate_hz >= HIGH_RATE_HZ else max(60.0, 5.5 / rate_hz)
