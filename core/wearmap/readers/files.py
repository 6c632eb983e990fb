"""The files under a path, whether they lie in a folder, in a zip or in a zip in a zip."""

import gzip
import io
import lzma
import os
import posixpath
import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO, cast

from wearmap import limits
from wearmap.errors import ReadError
from wearmap.readers.registry import TABLE_SUFFIXES, WORKBOOK_SUFFIXES

_DOCUMENTS = (".doc", ".docx", ".odt", ".ppt", ".pptx", ".npz", ".wearmap", ".db")
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    UnicodeDecodeError,  # A name in a zip that is flagged as UTF-8, and is not.
)
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_NOT_DATA = ("readme", "license", "licence", "citation", "notes", "changelog", "sha256sums")
_OWN_RESULTS = (b"recording,row,time_s,", b"recording,start,end,duration,", b"recording,day,date,")
"""How wearmap's own tables begin. An earlier run may have written into the folder that is read."""


class File(ABC):
    """One file that can be read.

    Attributes:
        path: Where it lies within the folder or zip that was given.
        where: How messages call it.
        n_bytes: Its size, before any gzip is undone.
    """

    def __init__(self, path: PurePosixPath, where: str, n_bytes: int) -> None:
        self.path, self.where, self.n_bytes = path, where, n_bytes

    @abstractmethod
    def _open(self) -> IO[bytes]: ...

    @abstractmethod
    def beside(self, relative: str) -> "File | None":
        """The file at a path relative to this one's folder, if there is one."""

    @abstractmethod
    def _contains(self, other: "File") -> bool:
        """Whether `other` really lies in or below this file's folder."""

    @property
    def folder_name(self) -> str:
        return self.path.parent.name

    @property
    def folder(self) -> str:
        """Where the file's folder is. Files of one folder, and no others, have the same."""
        return self.where.removesuffix(self.path.name)

    @property
    def container_name(self) -> str:
        """The name of the file's folder; at the top of a zip, that of the zip."""
        return self.folder_name or PurePosixPath(self.folder.replace("\\", "/")).stem

    @property
    def stem(self) -> str:
        return PurePosixPath(self.path.name.removesuffix(".gz")).stem

    def below(self, relative: str) -> "File | None":
        """Like `beside`, for a path that is written in the data. It must stay in the folder."""
        relative = relative.replace("\\", "/")
        found = None if _leads_outside(relative) else self.beside(relative)
        if _leads_outside(relative) or (found and not self._contains(found)):
            raise ReadError(f"{self.where} names {relative!r}, which is outside the data set.")
        return found

    def chunks(self, size: int) -> Iterator[tuple[bytes, float]]:
        """The content with any gzip undone, each piece with the share that has been read."""
        with _reporting(self.where), self._open() as packed:
            is_gzip = packed.read(2) == _GZIP
            packed.seek(0)
            stream = cast(IO[bytes], gzip.GzipFile(fileobj=packed)) if is_gzip else packed
            while chunk := stream.read(size):
                if is_gzip:
                    limits.require_unpackable(self.where, stream.tell(), packed.tell())
                yield chunk, packed.tell() / max(self.n_bytes, 1)

    def head(self, size: int) -> bytes:
        """The first bytes of the content."""
        return next(self.chunks(size), (b"", 0))[0]

    def content(self, report: Callable[[float], None] = lambda done: None) -> bytearray:
        """The whole content. `report` is told the share that has been read."""
        content = bytearray()
        for chunk, done in self.chunks(2**23):
            report(done)
            content += chunk
        return content

    @cached_property
    def opening(self) -> bytes:
        """Enough of the content to tell its format."""
        return self.head(4096)

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """A path to the content, for libraries that need to seek in it."""
        with tempfile.TemporaryDirectory(prefix="wearmap-") as folder:
            copy = Path(folder, "content")
            with _reporting(self.where), copy.open("wb") as target:
                target.writelines(chunk for chunk, _ in self.chunks(2**22))
            yield copy

    @property
    def is_workbook(self) -> bool:
        if self.opening.startswith(_ZIP):
            named = self.path.suffix.lower() in WORKBOOK_SUFFIXES
            inside = re.search(rb"\[Content_Types\]\.xml|xl/work", self.opening)
            return named or bool(inside and not self._is_document)
        return self.opening.startswith(b"\xd0\xcf\x11\xe0") and not self._is_document

    @property
    def _is_document(self) -> bool:
        """Whether it is another kind of file that has the container of a workbook or a zip."""
        return self.path.suffix.lower() in _DOCUMENTS

    @property
    def is_table(self) -> bool:
        """Whether, among other files, this one is worth trying as a table."""
        name = self.path.name.lower().removesuffix(".gz")
        if name.startswith(_NOT_DATA) or not (name.endswith(TABLE_SUFFIXES) or self.is_workbook):
            return False
        return not self.opening.startswith(_OWN_RESULTS)

    @property
    def is_zip(self) -> bool:
        if self.opening.startswith(_ZIP):
            return not self.is_workbook and not self._is_document
        return self.path.suffix.lower() == ".zip"


class _DiskFile(File):
    def __init__(self, location: Path, path: PurePosixPath) -> None:
        with _reporting(str(location)):
            super().__init__(path, str(location), location.stat().st_size)
        self._location = location

    def _open(self) -> IO[bytes]:
        return self._location.open("rb")

    def beside(self, relative: str) -> File | None:
        location = self._location.parent / relative
        found = os.path.isfile(location)  # noqa: PTH113 (Path.is_file raises on overlong names)
        return _DiskFile(location, self.path.parent / relative) if found else None

    def _contains(self, other: File) -> bool:
        return Path(other.where).resolve().is_relative_to(self._location.parent.resolve())

    @property
    def folder_name(self) -> str:
        return self._location.resolve().parent.name

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        with _reporting(self.where), self._open() as packed:
            is_gzip = packed.read(2) == _GZIP
        with ExitStack() as stack:
            yield stack.enter_context(super().on_disk()) if is_gzip else self._location


class _ZipMember(File):
    def __init__(
        self,
        archive: zipfile.ZipFile,
        entry: zipfile.ZipInfo,
        where: str,
        members_by_path: dict[str, File],
    ) -> None:
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        super().__init__(path, f"{where}/{path}", entry.file_size)
        self._archive, self._entry, self._members_by_path = archive, entry, members_by_path

    def _open(self) -> IO[bytes]:
        if self._entry.flag_bits & 1:
            raise ReadError(f"{self.where} needs a password. Unpack it and give the folder.")
        if self._entry.header_offset < 0:
            raise zipfile.BadZipFile("its place in the zip is wrong")
        return self._archive.open(self._entry)

    def beside(self, relative: str) -> File | None:
        return self._members_by_path.get(posixpath.normpath(self.path.parent / relative))

    def _contains(self, other: File) -> bool:
        return other.path.is_relative_to(self.path.parent)


class MemoryFile(File):
    """Bytes in memory, with no files beside them."""

    def __init__(self, name: str, where: str, content: bytes) -> None:
        super().__init__(PurePosixPath(name), where, len(content))
        self._content = content

    def _open(self) -> IO[bytes]:
        return io.BytesIO(self._content)

    def beside(self, relative: str) -> File | None:
        return None

    def _contains(self, other: File) -> bool:
        return False


class Excerpt(MemoryFile):
    """The first lines of a stream, in the shape that a format recognises its files by."""

    def __init__(self, where: str, lines: list[str]) -> None:
        super().__init__("excerpt", where, "".join(f"{line}\n" for line in lines).encode())


def files_under(path: Path) -> list[File]:
    """The file at `path`, or all in that folder, in natural order."""
    with _reporting(str(path)):
        if path.is_file():
            return [_DiskFile(path, PurePosixPath(path.name))]
        if not path.is_dir():
            cause = "is not a regular file" if path.exists() else "does not exist"
            raise ReadError(f"{path} {cause}. Give the path of a file, a folder or a zip.")
    files: list[File] = []
    for folder, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        for location in (Path(folder, name) for name in names if not _is_hidden(name)):
            if location.is_file():
                files.append(_DiskFile(location, PurePosixPath(*location.relative_to(path).parts)))
        _require_few(str(path), len(files))
    return _in_natural_order(files)


def unzipped(
    files: list[File],
    cleanup: ExitStack,
    keep: Callable[[File], bool] = lambda file: False,
    failures: list[ReadError] | None = None,
) -> Iterator[list[File]]:
    """Yield the files; then the same with each zip replaced by its members; and so on.

    Args:
        files: What to start from.
        cleanup: The members stay readable until this closes.
        keep: Whether a zip is to stay closed, as a device's own file is.
        failures: If given, a zip that cannot be opened adds its error here, and is left out.
    """
    yield files
    depth = 0
    while zips := [file for file in files if file.is_zip and not keep(file)]:
        depth += 1
        remedy = "Unpack it first."
        limits.require_within(zips[0].where, "nested zips", depth, limits.MAX_ZIP_DEPTH, remedy)
        files = [file for file in files if file not in zips]
        for each in zips:
            try:
                files += members_of(each, cleanup)
            except ReadError as error:
                if failures is None:
                    raise
                failures.append(error)
        yield files


def members_of(file: File, cleanup: ExitStack) -> list[File]:
    """The files in a zip, which stay readable until `cleanup` closes."""
    location = cleanup.enter_context(file.on_disk())
    with _reporting(file.where):
        archive = cleanup.enter_context(zipfile.ZipFile(location))
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    _require_few(file.where, len(entries))
    limits.require_unpackable(file.where, sum(each.file_size for each in entries), file.n_bytes)
    members: dict[str, File] = {}
    for entry in entries:
        if _leads_outside(entry.filename):
            raise ReadError(f"{file.where} holds {entry.filename!r}, a path that leads outside it.")
        member = _ZipMember(archive, entry, file.where, members)
        if not any(_is_hidden(part) for part in member.path.parts):
            members[str(member.path)] = member
    return _in_natural_order(list(members.values()))


def copy_out(file: File, target: Path) -> None:
    """Write a member of a zip to the disk, as it is."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with _reporting(file.where), file._open() as source, target.open("wb") as copy:
        shutil.copyfileobj(source, copy)


@contextmanager
def _reporting(where: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ReadError(
            f"{where} is damaged or cut short ({error}). Download or export it again."
        ) from error
    except NotImplementedError as error:
        raise ReadError(f"{where}: {error}. Unpack it and give the folder.") from error
    except OSError as error:
        raise ReadError(f"Cannot read {where}: {error.strerror or error}.") from error


def _require_few(where: str, n_files: int) -> None:
    limits.require_within(where, "files", n_files, limits.MAX_FILES, "Give a part of it.")


def _leads_outside(relative: str) -> bool:
    path = PureWindowsPath(relative)  # This parses both kinds of slash, and drives.
    return bool(path.anchor) or ".." in path.parts


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def _in_natural_order(files: list[File]) -> list[File]:
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), str(file.path)))
