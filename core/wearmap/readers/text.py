"""Bytes in any encoding, with any line ends, become UTF-8 lines that end in a line feed."""

import codecs
import re
from collections.abc import Iterator

from wearmap import limits
from wearmap.errors import ReadError
from wearmap.readers.files import File

WESTERN = "cp1252"
_LONGEST_TITLE = 15
"""In words."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_CYRILLIC_WORD = re.compile("[\u0401-\u045f][\u0430-\u045f]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def marked_encoding(opening: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, show."""
    for mark, encoding in _MARKS:
        if opening.startswith(mark):
            return encoding
    even, odd = opening[0:256:2], opening[1:256:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > letters.count(0):
            return encoding
    return None


def find_encoding(head: bytes) -> str:
    """The encoding of a text that begins with `head`."""
    if marked := marked_encoding(head):
        return marked
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    n_stray = text.count("\ufffd")
    n_sound = len(text) - len(text.encode("ascii", "ignore")) - n_stray
    return "utf-8" if n_sound >= 2 * n_stray else _code_page(head)


def _code_page(head: bytes) -> str:
    # Statistics need words, and a table has few. Lone accents and units are taken as Western.
    if not re.search(rb"[\x80-\xff]{4}", head):
        return WESTERN
    words = [word for word in dict.fromkeys(re.split(rb"[\s,;\d]+", head)) if not word.isascii()]
    runs = re.findall(r"[^\x00-\x7f]{2,}", b" ".join(words).decode("cp1251", "replace"))
    if all(map(_CYRILLIC_WORD.fullmatch, runs)):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else WESTERN


def as_utf8(lines: bytes) -> bytes:
    """Decode stray bytes as Western: a file that began as ASCII may have its first accent late."""
    if not lines.isascii():
        try:
            lines.decode()
        except UnicodeDecodeError:
            return _STRAY_BYTE.sub(_as_western, lines.decode(errors="surrogateescape")).encode()
    return lines


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode(WESTERN, "replace")


class LineCutter:
    """Takes bytes in pieces of any size, and gives back the lines that they complete."""

    def __init__(self, encoding: str) -> None:
        is_utf8 = codecs.lookup(encoding).name == "utf-8"
        self._decoder = None if is_utf8 else codecs.getincrementaldecoder(encoding)("replace")
        self._after_return = False
        self.unfinished = b""

    def feed(self, data: bytes) -> bytes:
        if self._decoder:
            try:
                data = self._decoder.decode(data).encode(errors="replace")
            except UnicodeError as error:
                raise ReadError(f"The text is not in that encoding: {error}.") from error
        if not data:
            return b""
        ends_in_return = data.endswith(b"\r")
        if self._after_return:
            data = data.removeprefix(b"\n")
        self._after_return = ends_in_return
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = data.rfind(b"\n") + 1
        if not end:
            self.unfinished += data
            return b""
        lines, self.unfinished = self.unfinished + memoryview(data)[:end], data[end:]
        # Marks also turn up in the middle, where exports were joined.
        return lines if lines.isascii() else as_utf8(lines.replace(codecs.BOM_UTF8, b""))

    def finish(self) -> bytes:
        """The last line, if it has no line end. Some programs pad a file, or mark its end."""
        last, self.unfinished = self.unfinished.rstrip(b"\x00\x1a"), b""
        return as_utf8(last.replace(codecs.BOM_UTF8, b"") + b"\n") if last else b""


def whole_lines(file: File, encoding: str, size: int) -> Iterator[tuple[bytes, float]]:
    """The file in blocks of whole lines, each with the share that has been read."""
    cutter = LineCutter(encoding)
    for chunk, done in file.chunks(size):
        lines = cutter.feed(chunk)
        require_short_line(file.where, len(cutter.unfinished))
        if lines:
            yield lines, done
    if last := cutter.finish():
        yield last, 1.0


def require_short_line(where: str, n_bytes: int) -> None:
    """Refuse a line that is past the limit."""
    remedy = "A table has one sample on each line."
    limits.require_within(where, "bytes in a line", n_bytes, limits.MAX_LINE_BYTES, remedy)


def opening_lines(file: File) -> list[str]:
    """The first lines that are not blank, for telling a format. The last may be cut short."""
    text = file.opening.decode(marked_encoding(file.opening) or "utf-8", "replace")
    return [line for line in text.lstrip("\ufeff").splitlines() if line.strip()]


def has_columns(file: File, *names: str) -> bool:
    """Whether one of the first lines holds all these names, in any case and spacing."""
    wanted = set(map(name_key, names))
    return any(
        wanted <= set(map(name_key, re.split(r"[,;\t|]", line)))
        for line in opening_lines(file)[:12]
        if name_key(names[0]) in name_key(line)
    )


def name_key(name: str) -> str:
    """A name without case or punctuation, so that "Session Id" equals "session_id"."""
    return re.sub(r"[\W_]+", "", name.lower())


def opening_numbers(file: File) -> list[list[str]]:
    """The first rows of a file of bare numbers, past any short title. None follow a header."""
    rows = []
    for line in opening_lines(file)[:12]:
        bare = line.replace('"', "").strip().rstrip(",;")
        cells = re.split(r"[;\s]+" if re.search(r"\d[;\s]", bare) else r",\s*", bare)
        if re.fullmatch(r"(?:[-+.,;\s\deE]|NaN|nan)+", bare):
            rows.append(cells)
        elif not rows and len(re.split(r"[,;\s]+", bare)) > _LONGEST_TITLE:
            break
    return rows


def numbers_per_line(file: File) -> int:
    """How many numbers the first row of `opening_numbers` has, or 0."""
    return len(next(iter(opening_numbers(file)), ()))
