"""The limits of reading. Each is well above real use, and a file past one is refused at once."""

from wearmap.errors import ReadError

MAX_COLUMNS = 2_000
MAX_LINE_BYTES = 2**20
MAX_UNPACKED_BYTES = 32 * 2**30
MAX_WORKBOOK_BYTES = 2 * 2**30
MAX_DATABASE_BYTES = 4 * 2**30
MAX_DOCUMENT_BYTES = 2**28
"""For JSON or XML that is parsed whole. An Apple Health export is streamed, and has no limit."""
MAX_PACKING_RATIO = 500
"""Applies past `SMALL_BYTES`. Sensor data packs up to 50 times, and a run of zeros 1,000 times."""
SMALL_BYTES = 2**28
MAX_ZIP_DEPTH = 3
MAX_FILES = 200_000
MAX_VALUES = 2_000_000_000
"""Samples times channels. A week at 100 Hz with three axes has 181 million."""
MAX_ANNOTATIONS = 1_000
MAX_RATE_HZ = 1_000_000
MAX_SPAN_S = 20 * 365 * 86400


def require_within(where: str, what: str, amount: float, limit: float, remedy: str) -> None:
    """Refuse `where` if it has more of `what` than the limit."""
    if amount > limit:
        raise ReadError(f"{where} is past the limit of {limit:,.0f} {what}. {remedy}")


def require_unpackable(where: str, unpacked_bytes: int, packed_bytes: int) -> None:
    """Refuse an archive that would fill the disk or the memory."""
    remedy = "If it really holds recordings, unpack it and give the files."
    require_within(where, "bytes when unpacked", unpacked_bytes, MAX_UNPACKED_BYTES, remedy)
    if unpacked_bytes > SMALL_BYTES:
        ratio = unpacked_bytes / max(packed_bytes, 1)
        require_within(where, "times its packed size", ratio, MAX_PACKING_RATIO, remedy)


def require_no_entities(where: str, xml: bytes | bytearray) -> None:
    """Refuse XML that defines entities, since a few of them can expand to fill any memory."""
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise ReadError(f"{where} defines XML entities, which no device writes. It is not read.")
