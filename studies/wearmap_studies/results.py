"""What a study finds: sections of claims, tables and pictures, for a page and for the terminal."""

import math
import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import polars as pl

from wearmap_studies.sources import LeftOut

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNITS = {"s": "(s)", "ms": "(ms)", "h": "(h)", "mb": "(MB)"}
_CAPITALS = {"ari": "ARI", "ami": "AMI", "f1": "F1", "cpu": "CPU", "sd": "SD", "markov": "Markov"}


@dataclass(frozen=True)
class Spread:
    """The mean of some values, with their standard deviation and range. NaN if there are none."""

    mean: float
    sd: float
    least: float
    most: float
    n: int

    @classmethod
    def of(cls, values: Iterable[float | None]) -> Self:
        """Missing values are left out."""
        known = [float(each) for each in values if each is not None and not math.isnan(each)]
        if not known:
            return cls(math.nan, math.nan, math.nan, math.nan, 0)
        sd = statistics.stdev(known) if len(known) > 1 else math.nan
        return cls(statistics.fmean(known), sd, min(known), max(known), len(known))

    def __format__(self, spec: str) -> str:
        """f"{spread:.1f}" is "5.2 ± 1.1 (3.0 to 7.0)"."""
        if self.n < 2:
            return f"{self.mean:{spec}}" if self.n else "-"
        return f"{self.mean:{spec}} ± {self.sd:{spec}} ({self.least:{spec}} to {self.most:{spec}})"


@dataclass(frozen=True)
class Finding:
    """Our figure for a claim, by one method or on one data set.

    Attributes:
        held: None if it is not judged.
        timed: Whether the figure differs from run to run, and so stays out of claims.csv.
    """

    subject: str
    figure: str
    held: bool | None
    timed: bool = False


@dataclass(frozen=True)
class Claim:
    """A claim of the paper, or a target, with the rule that decides it. No findings: not run."""

    text: str
    rule: str
    findings: tuple[Finding, ...] = ()

    def subjects(self, held: bool | None) -> str:
        """Those of the findings with this verdict, or "all" if they are several and all agree."""
        subjects = [
            f"{each.subject}: {each.figure}" if each.timed else each.subject
            for each in self.findings
            if each.held is held
        ]
        return "all" if len(subjects) == len(self.findings) > 2 else "; ".join(subjects)


@dataclass(frozen=True, eq=False)
class Table:
    """Saved as `name`.csv. A `main` table is also printed, and the others may be folded away.

    Columns are named for programs, as in `update_s`, and shown for people, as "update (s)".
    """

    name: str
    title: str
    frame: pl.DataFrame
    caption: str = ""
    main: bool = False

    @property
    def header(self) -> list[str]:
        return [_heading(name) for name in self.frame.columns]

    @property
    def lines(self) -> list[list[str]]:
        return [[_cell(value) for value in line] for line in self.frame.iter_rows()]


@dataclass(frozen=True)
class Picture:
    """A figure, drawn already, saved as figures/`name`.png and .pdf.

    On the page, pictures that share a `fold` lie behind that one heading until it is opened.
    """

    name: str
    caption: str
    png: bytes = field(repr=False)
    pdf: bytes = field(repr=False)
    fold: str = ""

    @classmethod
    def of(cls, name: str, caption: str, figure: "Figure", fold: str = "") -> Self:
        from wearmap.export.figures import figure_bytes

        png, pdf = figure_bytes(figure, "png", dpi=150), figure_bytes(figure, "pdf")
        return cls(name, caption, png, pdf, fold)


@dataclass(frozen=True, eq=False)
class Section:
    """One part of a study.

    Attributes:
        text: How it was measured. A blank line begins a new paragraph.
        not_run: A sentence for each piece that had no suitable data, saying what it needs.
        simulated: Marks every table and verdict. A figure must mark itself when it is drawn.
        files: Further files for the output folder, by name.
    """

    title: str
    text: str = ""
    claims: tuple[Claim, ...] = ()
    tables: tuple[Table, ...] = ()
    pictures: tuple[Picture, ...] = ()
    not_run: tuple[str, ...] = ()
    simulated: bool = False
    files: Mapping[str, bytes] = field(default_factory=dict)

    def verdict(self, finding: Finding) -> str:
        """Simulated data can meet a rule, but cannot bear a claim out."""
        if finding.held is None:
            return "not judged"
        if self.simulated:
            return "simulated: rule met" if finding.held else "simulated: rule not met"
        return "held" if finding.held else "did not hold"


@dataclass(frozen=True, eq=False)
class Report:
    """A whole study. `settings`, in plain JSON types, include the seeds."""

    title: str
    text: str
    sections: tuple[Section, ...]
    settings: Mapping[str, object] = field(default_factory=dict)
    left_out: tuple[LeftOut, ...] = ()

    @property
    def simulated(self) -> bool:
        return any(section.simulated for section in self.sections)

    def table(self, name: str) -> pl.DataFrame:
        """The content of the table that is saved as `name`.csv."""
        return {each.name: each.frame for part in self.sections for each in part.tables}[name]

    @property
    def verdicts(self) -> pl.DataFrame:
        """A line for each finding of each claim."""
        lines = []
        for section in self.sections:
            for claim in section.claims:
                ours = [
                    (each.subject, each.figure, section.verdict(each), each.timed)
                    for each in claim.findings
                ] or [("", "", "not run", False)]
                lines += [(claim.text, claim.rule, *each) for each in ours]
        columns = dict.fromkeys(("claim", "rule", "subject", "figure", "verdict"), pl.String)
        return pl.DataFrame(lines, {**columns, "timed": pl.Boolean}, orient="row")


def _heading(name: str) -> str:
    *words, last = [_CAPITALS.get(word, word) for word in name.split("_")]
    return " ".join([*words, _UNITS.get(last, last) if words else last])


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    if not math.isfinite(value):
        return "-"
    size = abs(value)
    if 0 < size < 0.0005:
        return f"{value:.1g}"
    return f"{value:,.{0 if size >= 100 else 1 if size >= 10 else 3 if 0 < size < 0.1 else 2}f}"
