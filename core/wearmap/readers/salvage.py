"""The members of a zip that is cut short, and so lacks the list of them at its end."""

import struct
import zipfile
import zlib

from wearmap import limits
from wearmap.readers.files import File, MemoryFile

_ENTRY = struct.Struct("<4s4xH8xI4xHH")
"""A member's mark, method of packing and packed size, and the sizes of its name and extras."""
_MARK = b"PK\x03\x04"
_PIECE_BYTES = 2**16


def first_member(file: File) -> str:
    """The name of a zip's first member, or "" if the file is no zip."""
    if not file.opening.startswith(_MARK) or len(file.opening) < _ENTRY.size:
        return ""
    *_, name_size, _ = _ENTRY.unpack_from(file.opening)
    return file.opening[_ENTRY.size :][:name_size].decode("latin-1")


def salvage_members(file: File) -> list[File] | None:
    """As much of each member as is there, or None if the zip is not cut short."""
    with file.on_disk() as location:
        if zipfile.is_zipfile(location):
            return None
    content, members, end = file.content(), [], 0
    while 0 <= (at := content.find(_MARK, end)) <= len(content) - _ENTRY.size:
        _, method, size, name_size, extra_size = _ENTRY.unpack_from(content, at)
        name = content[at + _ENTRY.size : at + _ENTRY.size + name_size].decode("latin-1")
        first = at + _ENTRY.size + name_size + extra_size
        if method == zipfile.ZIP_DEFLATED:
            data, size = _inflate(file.where, memoryview(content)[first:])
        else:
            size = size or len(content)  # A zip that was written as a stream states none.
            data = content[first : first + size]
        members.append(MemoryFile(name, f"{file.where}/{name}", bytes(data)))
        limits.require_within(file.where, "files", len(members), limits.MAX_FILES, "")
        end = first + size
    return list(members)


def _inflate(where: str, packed: memoryview) -> tuple[bytearray, int]:
    """What can be unpacked, and the number of bytes that it came from."""
    inflater, data, n_used = zlib.decompressobj(-zlib.MAX_WBITS), bytearray(), 0
    while n_used < len(packed) and not inflater.eof:
        piece = packed[n_used : n_used + _PIECE_BYTES]
        try:
            data += inflater.decompress(piece)
        except zlib.error:
            return data, len(packed)
        n_used += len(piece) - len(inflater.unused_data)
        limits.require_unpackable(where, len(data), n_used)
    return data, n_used
