"""Values and times of day in words."""

import math


def number(value: float) -> str:
    """A value to three significant digits, or two below 1, and never more than its whole part.

    >>> [number(each) for each in (0.0, 0.04321, 33.46, 62.0, 32768.4)]
    ['0', '0.043', '33.5', '62', '32768']
    """
    size = abs(value)
    if not 1e-4 <= size < 1e9:
        return f"{value + 0.0:.2g}"
    decimals = max(0, (2 if size >= 1 else 1) - math.floor(math.log10(size)))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def value_with_unit(value: float, unit: str) -> str:
    """Such as "62 bpm"."""
    return f"{number(value)} {unit}".rstrip()


def clock_time(seconds: float) -> str:
    """Seconds after any midnight, as "23:30"."""
    hours, minutes = divmod(round(seconds / 60) % 1440, 60)
    return f"{hours:02}:{minutes:02}"


def clock_span(span_s: tuple[float, float]) -> str:
    """Such as "23:30 to 07:00"."""
    return " to ".join(map(clock_time, span_s))
