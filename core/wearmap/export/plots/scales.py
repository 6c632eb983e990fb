"""The axis for a signal's values."""

import math

import numpy as np

from wearmap.arrays import Floats
from wearmap.channels import ChannelKind
from wearmap.export.drawing import Axis


def value_axis(values: Floats, kind: ChannelKind, n_ticks: int) -> tuple[Axis, Floats]:
    """An axis that holds the values, and their places on it.

    Light gets a logarithmic one, which holds 0 too: a sunny hour would flatten all indoor light.
    """
    known = values[np.isfinite(values)]
    if not len(known):
        return Axis(0, 1), values
    least, most = float(known.min()), float(known.max())
    if kind != "light" or least < 0 or most < 100 * max(least, 1):
        return Axis.around(0 if 0 < least < most / 10 else least, most, n_ticks), values
    top = math.floor(math.log10(most))
    powers = range(top, 0, -math.ceil(top / (n_ticks - 1)))
    ticks = {0.0: "0"} | {math.log10(1 + 10**each): str(10**each) for each in reversed(powers)}
    return Axis(0, 1.05 * math.log10(1 + most), ticks), np.log10(1 + values)
