"""Which channels each case of the sensor study leaves out (section 4.2.3)."""

import re
from collections.abc import Sequence

ALL = "all channels"
SKIN = "(iv) no skin temperature"
AMOUNTS = "(v) no amounts of motion"
MEANS = "(vi) no posture or mean"

_AMOUNT = r"acc.*(sad|mad|peaks)|(sad|mad).*acc|^motion_|^steps$"
PAPER_CASES = {
    "(i) no GSR": r"gsr|eda\b|skin.?conductance",
    "(ii) no heat flux": r"heat.?flux",
    "(iii) no ambient temperature": r"(near.?body|ambient|cover).?temp",
    SKIN: r"skin.?temp",
    AMOUNTS: _AMOUNT,
    MEANS: rf"^(?!.*({_AMOUNT}))(.*acc|posture_)",
    "(vii) no longitudinal axis": r"longitudinal",
    "(viii) no transverse axis": r"transverse",
}
"""The paper's eight, each with a pattern for the names of its channels."""


def cases_for(channels: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """The channels that each case leaves out. One that none of the paper's covers gets its own."""
    cases = {case: matching(case, channels) for case in PAPER_CASES}
    covered = {name for names in cases.values() for name in names}
    cases |= {f"no {name}": (name,) for name in channels if name not in covered}
    return {ALL: ()} | {case: out for case, out in cases.items() if 0 < len(out) < len(channels)}


def matching(case: str, channels: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in channels if re.search(PAPER_CASES[case], name.lower()))
