"""How lines of text split into cells."""

import csv
import re
from collections import Counter

from wearmap.readers.tables.cells import is_number, is_value

WHITESPACE = " "
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_TOP_LINES = 50


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line."""
    if separator == WHITESPACE:
        line = " ".join(line.split())
    if '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def first_rows(lines: list[str], separator: str) -> list[list[str]]:
    """The cells of each line. A name that spans lines is put whole on the last of them."""
    lines = list(lines)
    for at in range(min(_TOP_LINES, len(lines) - 1)):
        line = lines[at]
        closes = any(later.count('"') % 2 for later in lines[at + 1 : at + 4])
        in_words = not any(map(is_value, split(line, separator)))
        if opens_a_cell(line, separator) and closes and in_words:
            lines[at : at + 2] = "", f"{line} {lines[at + 1]}"
    rows = [split(line, separator) for line in lines]
    if separator == WHITESPACE and rows:
        for at, line in enumerate(lines[:_TOP_LINES]):
            # Aligned names have spaces of their own, as in "Time (s)  Acc X (g)".
            spellings = (re.split(gap, line.strip()) for gap in (r"\s{2,}|\t", r"\s+(?![\[(])"))
            if len(rows[at]) > len(rows[-1]) and not any(map(is_value, rows[at])):
                rows[at] = next(
                    (each for each in spellings if len(each) == len(rows[-1])), rows[at]
                )
    return rows


def is_wrapped(lines: list[str]) -> bool:
    """Excel saves each line as one quoted cell, if it did not split them on opening the file."""
    lines = [line for line in lines[-40:] if line]
    quoted_whole = all(re.fullmatch(r'"(?:[^"]|"")*+"', line) for line in lines)
    return bool(lines) and quoted_whole and not any(is_number(line[1:-1]) for line in lines)


def unwrapped(text: bytes) -> bytes:
    """Lines without the quotes that `is_wrapped` found."""
    return re.sub(rb'(?m)^"(.*)"$', rb"\1", text).replace(b'""', b'"')


def find_separator(lines: list[str]) -> str:
    """The separator that splits most data lines alike. A single column gets one that is rare."""
    numeric = [line for line in lines if re.search(r"\d", line)]
    sample = numeric[len(numeric) // 2 :][-40:]
    top = next((line for line in lines if line.strip()), "")
    if sample and all(re.fullmatch(r"-?\d+(?:,\d+)?", line) for line in sample):
        lone_name = not re.search(r"[,\d]", top) and lines[1:2] == numeric[:1]
        if lone_name:
            return ";"
    found = [each for each in SEPARATOR_NAMES if _splits_alike(sample, each)]
    # A label may hold another separator, but then the header does not.
    for each in found:
        names = split(top, each)
        agrees = len(names) == len(split(sample[-1], each)) > 1
        if each != WHITESPACE and agrees and not any(map(is_value, names)):
            return each
    if found:
        return found[0]
    return "," if any("," in line for line in lines[:1] + sample) else "|"


def _splits_alike(sample: list[str], separator: str) -> bool:
    rows = [split(line, separator) for line in sample]
    widths = Counter(len(row) for row in rows if len(row) > 2 or (len(row) == 2 and row[1]))
    if sum(count for _, count in widths.most_common(2)) <= len(rows) / 2:
        return False
    if separator == "," and "." not in "".join(sample):
        # In "1,5 2,5" the commas are decimal marks.
        torn = sum(any(re.fullmatch(r"\d+\s+[-+]?\d+", cell) for cell in row) for row in rows)
        if torn > len(rows) / 2:
            return False
    return any(is_value(cell) for row in rows for cell in row)


def opens_a_cell(line: str, separator: str) -> bool:
    """Whether the line ends within a quoted cell."""
    opened = rf'(?:^|{re.escape(separator)})"[^"]*$'
    return line.count('"') % 2 == 1 and bool(re.search(opened, line))
