"""How numbers and missing values are spelt."""

import re
import unicodedata
from collections.abc import Mapping

import polars as pl

from wearmap.errors import ReadError

MISSING = frozenset(
    {"", "-", "--", "---", "\u2013", "\u2014", ".", "?", "na", "n/a", "n.a.", "nan", "-nan", "nat"}
    | {"null", "nil", "none", "<na>", "missing", "\\n", "#n/a", "#nv", "#null!", "#num!"}
    | {"#value!", "#div/0!", "#ref!", "#name?", "#wert!", "#zahl!", "undefined", "ovf"}
    | {"1.#inf", "-1.#inf", "-1.#ind", "1.#qnan", "nan(ind)", "-nan(ind)", "\u221e", "-\u221e"}
    | {"kz", "n. def.", "n.def.", "neun", "non numérique", "non un numero reale"}  # NaN on Windows.
)
_TRUTH = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0, "wahr": 1.0, "falsch": 0.0}
_SPACES = "[ '\u2019\u00a0\u202f\u2009]"
_UNIT = r"(?:\s*[%°;]|\s+[^\d\s])[^\d\s]{0,6}$"
_NUMBER = re.compile(
    rf"""(?:'|=")?[-+(\u2212]?(?:(?:\d{{1,3}}(?:(?:{_SPACES}|[.,])\d{{3}})+|\d+)(?:[.,]\d*)?|[.,]\d+"""
    rf"""|inf(?:inity)?)(?:e[-+]?\d+)?["-]?(?:{_UNIT})?\)?""",
    re.IGNORECASE,
)
_INSTANT = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|\d{8}T\d{4}|\d[- ]\w{3,9}[- ]\d\d|\d, \d{4}$")
_GROUPED = r"^[-+]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+(?:{1}\d*)?$"
_BY_COMMAS, _BY_POINTS = _GROUPED.format(",", r"\."), _GROUPED.format(r"\.", ",")


def is_missing(cell: str) -> bool:
    """Whether a trimmed cell is one of the spellings of a missing value."""
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether a trimmed cell is a number in any known spelling, or true or false."""
    balanced = cell.count("(") == cell.count(")")
    return (balanced and bool(_NUMBER.fullmatch(cell))) or cell.lower() in _TRUTH


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time, rather than a word."""
    return len(cell) <= 80 and (is_number(cell) or bool(_INSTANT.search(cell)))


def texts(column: pl.Series) -> pl.Series:
    """A column as trimmed text, with null for every spelling of a missing value."""
    text = column.cast(pl.String)
    tidied = {each: tidy(each) for each in text.unique().drop_nulls()}
    changes = {old: None if is_missing(new) else new for old, new in tidied.items()}
    changes = {old: new for old, new in changes.items() if new != old}
    return text.replace(changes) if changes else text


def as_labels(column: pl.Series) -> pl.Series:
    """A column as the names of annotations: 4.0 and 4 are the same."""
    return texts(column).str.replace(r"^(-?\d+)[.,]0+$", "$1")


def tidy(text: str) -> str:
    """Trim a text, and spell its spaces and accents one way, so that what looks alike is equal."""
    text = text.replace("\x00", "").strip()
    if text.isascii():
        return text
    visible = re.sub("[\u00ad\u200b\u2060\ufeff]", "", text)
    spaced = re.sub(r"\s+", lambda run: run[0] if run[0].isascii() else " ", visible)
    return unicodedata.normalize("NFC", spaced.strip())


def numbers(column: pl.Series, decimal: str | None) -> tuple[pl.Series, pl.Series]:
    """A column as float64, and the positions of the cells that are neither number nor missing."""
    if column.dtype.is_numeric() or column.dtype == pl.Boolean:
        return column.cast(pl.Float64), pl.Series(dtype=pl.UInt32)
    text = column.cast(pl.String)
    plain = text
    if decimal == ",":
        if text.str.contains(".", literal=True).any():
            plain = text.set(text.str.contains(_BY_POINTS).fill_null(False), "?")
        plain = plain.str.replace(",", ".", literal=True)
    values = plain.cast(pl.Float64, strict=False)
    odd = (values.is_null() & text.is_not_null()).arg_true()
    if odd.is_empty():
        return values, odd
    rest = text.gather(odd).str.strip_chars().str.to_lowercase()
    mended = _unusual_numbers(rest, decimal)
    return values.scatter(odd, mended), odd.filter(mended.is_null() & ~rest.is_in(list(MISSING)))


def _unusual_numbers(text: pl.Series, decimal: str | None) -> pl.Series:
    bare = (
        pl.first()
        .str.normalize("NFKC")
        .str.strip_chars("='\"")
        .str.replace(r"^\((.*)\)$|^(.*\d)-$", "-$1$2")  # As accountants write.
        .str.replace(_UNIT, "")
        .str.replace("\u2212", "-")
        .str.replace_all(rf"{_SPACES}(\d{{3}})", "$1")
    )
    grouped, separator = (_BY_POINTS, ".") if decimal == "," else (_BY_COMMAS, ",")
    if decimal is not None:
        ungrouped = bare.str.replace_all(separator, "", literal=True)
        bare = pl.when(bare.str.contains(grouped)).then(ungrouped).otherwise(bare)
    number = bare.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    truth = pl.first().replace_strict(_TRUTH, default=None, return_dtype=pl.Float64)
    return text.to_frame().select(number.fill_null(truth)).to_series()


def decimal_marks(
    where: str, head: Mapping[str, list[str]], separator: str | None, chosen: str | None
) -> dict[str, str | None]:
    """The decimal mark of each column, from the cells given; None where nothing shows it."""
    if chosen:
        return dict.fromkeys(head, chosen)
    marked = {
        name: [cell for cell in dict.fromkeys(cells) if re.search("[.,]", cell) and is_number(cell)]
        for name, cells in head.items()
    }
    marks = {name: next(filter(None, map(_mark, cells)), None) for name, cells in marked.items()}
    usual = "," if "," in marks.values() else "." if "." in marks.values() else None
    for name, cells in marked.items():
        if marks[name] or not cells:
            marks[name] = marks[name] or usual
        elif usual:
            marks[name] = usual
        elif "," not in cells[0] and not (separator == ";" and _could_be_counts(head[name])):
            marks[name] = "."
        elif separator == ";" and not _could_be_counts(head[name]):
            marks[name] = ","
        else:
            raise ReadError(
                f"{where}: {cells[0]} in the column {name!r} may have a decimal mark or a "
                "thousands separator. Say which is the decimal mark: --decimal , or --decimal ."
            )
    return marks


def _could_be_counts(cells: list[str]) -> bool:
    """Whether some cells are bare, as 987 beside 1.234, which suggests thousands separators."""
    return any(re.fullmatch(r"-?[1-9]\d{0,2}", cell) for cell in cells)


def _mark(cell: str) -> str | None:
    """The decimal mark that a number proves. 1,234 and 1.234 prove none."""
    digits = re.sub(r"[^\d.,]", "", re.sub(_UNIT, "", cell))
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits) and "e" not in cell.lower():
        return None
    last = next((sign for sign in reversed(digits) if sign in ".,"), None)
    if last and digits.count(last) > 1:
        return "." if last == "," else ","
    return last
