"""Makes lines regular enough for a fast, strict parser, and reports what was wrong."""

import re
from dataclasses import dataclass

import numpy as np

from wearmap.arrays import Bools, Ints
from wearmap.notes import counted, quoted
from wearmap.readers.tables.body import is_comment
from wearmap.readers.tables.cells import is_missing, is_value
from wearmap.readers.tables.dialect import WHITESPACE, opens_a_cell, split
from wearmap.readers.tables.grid import Fault
from wearmap.readers.tables.header import Header
from wearmap.readers.tables.line_counts import LineCounts

_LINES_IN_A_CELL = 20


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
    text: bytes, first_line: int, separator: str, header: Header, *, is_whole_file: bool
) -> Regular:
    """Rewrite the lines that a strict parser would refuse or misread. Most blocks have none.

    A cell may span lines, and a row may end early, only if `is_whole_file`. In a stream, the
    rest of the row may simply not have been written.
    """
    names, width = header.names, len(header.names)
    codes = np.frombuffer(text, dtype=np.uint8)
    counts = LineCounts.of(codes, separator)
    if separator == WHITESPACE and _is_padded(text, codes, counts):
        text = b"".join(b" ".join(line.split()) + b"\n" for line in text.split(b"\n")[:-1])
        codes = np.frombuffer(text, dtype=np.uint8)
        counts = LineCounts.of(codes, separator)
    starts, ends = counts.starts, counts.ends
    odd = (counts.n_separators != width - 1) | (starts == ends) | (codes[starts] == ord("#"))
    if b'"' in text:
        odd |= _has_awkward_quotes(codes, codes == ord(separator), starts)
    odd[_repeated_headings(codes, counts, names[-1])] = True

    numbers = np.arange(first_line, first_line + len(ends))
    malformed, blank = np.zeros(len(ends), dtype=bool), ends - starts == width - 1
    if not odd.any():
        return Regular(text, numbers, malformed, blank, [], len(ends))

    lines, kept, faults = text.split(b"\n")[:-1], starts < ends, []
    for index in np.flatnonzero(odd & kept).tolist():
        if not kept[index]:
            continue
        line = lines[index].decode()
        if is_whole_file and line.count('"') % 2:
            line, n_joined = _joined(lines, index, separator, width)
            kept[index + 1 : index + 1 + n_joined] = False
        cells = split(line, separator)
        if len(cells) > width and not any(cells[width:]):
            cells = cells[:width]
        if len(cells) == width - 1 and names[-1] == f"column_{width}" != "column_2":
            cells += [""] * (separator != WHITESPACE and names[0] != "column_1")
        blank[index] = not any(cells)
        remark = is_comment(cells) and not (len(cells) == width and any(map(is_value, cells[1:])))
        if (blank[index] and len(cells) != width) or not line.strip() or remark:
            kept[index] = False
        elif cells[1:] == list(names[1:]) and (width > 1 or cells[0] == names[0]):
            kept[index] = False
            faults.append(Fault(first_line + index, "names the columns again", noun="header row"))
        elif len(cells) != width:
            cause = f"has {counted(len(cells), 'cell')}, not {width}"
            if is_whole_file and not re.search(r"\d", line) and not all(map(is_missing, cells)):
                kept[index] = False
                faults.append(Fault(first_line + index, f"is {quoted(line)}", noun="text line"))
            elif is_whole_file and _is_ragged(cells, header):
                faults.append(Fault(first_line + index, cause, "Kept the numbers of", "ragged row"))
                last = separator.join(cells[width - 1 :])
                cells = [*[*cells, *[""] * width][: width - 1], last]
            else:
                malformed[index] = True
                faults.append(Fault(first_line + index, cause))
                cells = [""] * width
        lines[index] = (separator.join(_quoted(cell, separator) for cell in cells) or '""').encode()
    mended = b"".join(line + b"\n" for line, keep in zip(lines, kept.tolist(), strict=True) if keep)
    return Regular(mended, numbers[kept], malformed[kept], blank[kept], faults, len(ends))


def _is_ragged(cells: list[str], header: Header) -> bool:
    """Whether a row only leaves off optional cells, or has the separator in its last label."""
    if len(cells) in header.short_widths:
        return True
    n_required = header.n_required or len(header.names)
    if not n_required <= len(cells) or n_required == len(header.names):
        return False
    last = cells[n_required - 1]
    return (is_value(last) or is_missing(last)) and not any(map(is_value, cells[n_required:]))


def _is_padded(text: bytes, codes: Ints, counts: LineCounts) -> bool:
    outer = codes[np.r_[counts.starts, counts.ends - 1]]
    return counts.doubled or b"\t" in text or bool((outer == ord(" ")).any())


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


def _repeated_headings(codes: Ints, counts: LineCounts, last: str) -> Ints:
    """Lines that end as the header does, which is what joining exports leaves behind."""
    ending, finals = last.encode(), codes[counts.ends - 1]
    alike = np.flatnonzero((finals == ending[-1]) | (finals == ord('"')))
    alike = alike[counts.ends[alike] - counts.starts[alike] >= len(ending)]
    for back, code in enumerate(reversed(ending), 1):
        alike = alike[codes[counts.ends[alike] - (finals[alike] == ord('"')) - back] == code]
    return alike


def _joined(lines: list[bytes], index: int, separator: str, width: int) -> tuple[str, int]:
    """A row whose quoted cell goes on below, and how many more lines it takes."""
    line = lines[index].decode()
    if opens_a_cell(line, separator):
        for n_more in range(1, min(_LINES_IN_A_CELL, len(lines) - index)):
            whole = b" ".join(lines[index : index + n_more + 1]).decode()
            if whole.count('"') % 2 == 0:
                return (whole, n_more) if len(split(whole, separator)) == width else (line, 0)
    return line, 0


def _quoted(cell: str, separator: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if separator in cell or '"' in cell else cell
