"""How lines of text split into cells: finding the separator, and mending irregular lines."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Ints
from wearmap.readers.tables.cells import is_missing, is_value
from wearmap.readers.tables.grid import Fault
from wearmap.readers.wording import counted

WHITESPACE = " "
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_LINES_IN_A_CELL = 20


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line."""
    if separator == WHITESPACE:
        line = " ".join(line.split())
    if '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def find_separator(lines: list[str]) -> str:
    """The separator that splits most data lines alike. A lone column is given a rare one."""
    numeric = [line for line in lines if re.search(r"\d", line)]
    sample = numeric[len(numeric) // 2 :][-40:]
    for separator in SEPARATOR_NAMES:
        rows = [split(line, separator) for line in sample]
        widths = Counter(len(row) for row in rows if len(row) > 2 or (len(row) == 2 and row[1]))
        if sum(count for _, count in widths.most_common(2)) <= len(rows) / 2:
            continue
        # In "1,5 2,5" the commas are decimal marks.
        torn = sum(any(re.fullmatch(r"\d+\s+[-+]?\d+", cell) for cell in row) for row in rows)
        in_words = not any(is_value(cell) for row in rows for cell in row)
        spaced = separator == "," and torn > len(rows) / 2 and "." not in "".join(sample)
        if not spaced and not in_words:
            return separator
    return "," if any("," in line for line in lines[:1] + sample) else "|"


@dataclass(frozen=True, eq=False)
class Regular:
    """Lines that all have the same number of cells. The arrays are those of `Block`."""

    text: bytes
    lines: Ints
    malformed: Bools
    blank: Bools
    faults: list[Fault]
    n_lines_read: int


def regularise(
    text: bytes, first_line: int, separator: str, names: tuple[str, ...], cells_span_lines: bool
) -> Regular:
    """Rewrite what a strict parser would refuse or, worse, accept. Most blocks need nothing."""
    width = len(names)
    codes = np.frombuffer(text, dtype=np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    starts = np.r_[0, ends[:-1] + 1]
    is_separator = codes == ord(separator)
    odd = (_per_line(is_separator, starts) != width - 1) | (starts == ends)
    odd |= codes[starts] == ord("#")
    if separator == WHITESPACE:
        odd |= is_separator[starts] | is_separator[ends - 1]
        if b"\t" in text or (is_separator[1:] & is_separator[:-1]).any():
            odd[:] = True
    if b'"' in text:
        odd |= _has_awkward_quotes(codes, is_separator, starts)
    if (heading := _repeated_heading(text, codes, starts, ends, names[-1])) is not None:
        odd |= heading

    numbers = np.arange(first_line, first_line + len(ends))
    malformed, blank = np.zeros(len(ends), dtype=bool), ends - starts == width - 1
    if not odd.any():
        return Regular(text, numbers, malformed, blank, [], len(ends))

    lines, kept, faults = text.split(b"\n")[:-1], np.ones(len(ends), dtype=bool), []
    for index in np.flatnonzero(odd).tolist():
        if not kept[index]:
            continue
        line = lines[index].decode()
        if cells_span_lines and line.count('"') % 2:
            line, n_joined = _joined(lines, index, separator, width)
            kept[index + 1 : index + 1 + n_joined] = False
        cells = split(line, separator)
        if len(cells) > width and not any(cells[width:]):
            cells = cells[:width]
        if len(cells) == width - 1 and names[-1] == f"column_{width}" != "column_2":
            cells += [""] * (separator != WHITESPACE and names[0] != "column_1")
        blank[index] = not any(cells)
        is_comment = line.startswith("#") and not is_missing(cells[0])
        if (blank[index] and len(cells) != width) or not line.strip() or is_comment:
            kept[index] = False
        elif cells[1:] == list(names[1:]) and (width > 1 or cells[0] == names[0]):
            kept[index] = False
            faults.append(Fault(first_line + index, "names the columns again", noun="header row"))
        elif len(cells) != width:
            malformed[index] = True
            cause = f"has {counted(len(cells), 'cell')}, not {width}"
            faults.append(Fault(first_line + index, cause))
            cells = [""] * width
        lines[index] = (separator.join(_quoted(cell, separator) for cell in cells) or '""').encode()
    mended = b"".join(line + b"\n" for line, keep in zip(lines, kept.tolist(), strict=True) if keep)
    return Regular(mended, numbers[kept], malformed[kept], blank[kept], faults, len(ends))


def _per_line(marked: Bools, starts: Ints) -> Ints:
    counts: Ints = np.add.reduceat(marked.view(np.uint8), starts, dtype=np.uint16)
    return counts


def _has_awkward_quotes(codes: Ints, is_separator: Bools, starts: Ints) -> Bools:
    """Lines with any quotes but those that enclose a whole cell with no separator in it."""
    quotes = np.flatnonzero(codes == ord('"'))
    is_edge = is_separator | (codes == ord("\n"))
    line = np.searchsorted(starts, quotes, side="right") - 1
    opens = (np.arange(len(quotes)) - np.searchsorted(line, line)) % 2 == 0
    cell = np.searchsorted(np.flatnonzero(is_edge), quotes)
    closed = np.r_[cell[1:] == cell[:-1], False]
    fine = np.where(opens, is_edge[quotes - 1] & closed, is_edge[quotes + 1])
    return np.bincount(line[~fine], minlength=len(starts)) > 0


def _repeated_heading(
    text: bytes, codes: Ints, starts: Ints, ends: Ints, last: str
) -> Bools | None:
    """Lines that end as the header does, which is what joining exports leaves behind."""
    ending = last.encode()
    alike = np.flatnonzero((codes[ends - 1] == ending[-1]) & (ends - starts >= len(ending)))
    alike = alike[codes[ends[alike] - len(ending)] == ending[0]]
    if not len(alike) or ending + b"\n" not in text:
        return None
    return np.bincount(alike, minlength=len(starts)) > 0


def _joined(lines: list[bytes], index: int, separator: str, width: int) -> tuple[str, int]:
    """A row whose quoted cell goes on below, and how many more lines it takes."""
    line = lines[index].decode()
    if re.search(rf'(?:^|{re.escape(separator)})"[^"]*$', line):
        for n_more in range(1, min(_LINES_IN_A_CELL, len(lines) - index)):
            whole = b" ".join(lines[index : index + n_more + 1]).decode()
            if whole.count('"') % 2 == 0:
                return (whole, n_more) if len(split(whole, separator)) == width else (line, 0)
    return line, 0


def _quoted(cell: str, separator: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if separator in cell or '"' in cell else cell
