"""The files in which a contest asks its questions, whether in a folder or in a zip."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from fnmatch import fnmatch

from wearmap.readers.files import File, files_under, unzipped
from wearmap.readers.tables.dialect import find_separator, split
from wearmap.readers.text import find_encoding, whole_lines
from wearmap_studies.sources import Source

_BLOCK_BYTES = 2**16


@contextmanager
def files_with(source: Source, pattern: str) -> Iterator[list[File]]:
    """Yield the files that lie with a source and have such a name, in lower case."""
    with ExitStack() as cleanup:
        files = files_under(source.path)
        if source.path.is_file() and files[0].is_zip:
            *_, files = unzipped(files, cleanup)
        elif source.path.is_file():
            beside = (files[0].beside(each.name) for each in sorted(source.path.parent.iterdir()))
            files = list(filter(None, beside))
        yield [file for file in files if fnmatch(file.path.name.lower(), pattern)]


def read_form(source: Source, pattern: str, *columns: str) -> tuple[str, list[list[str]]] | None:
    """The name and the lines, from the header on, of the first such file with those columns.

    Unlike a reader, this keeps a malformed line, since an answer must have every one.
    """
    with files_with(source, pattern) as files:
        for file in files:
            encoding = source.options.encoding or find_encoding(file.head(_BLOCK_BYTES))
            text = b"".join(each for each, _ in whole_lines(file, encoding, _BLOCK_BYTES)).decode()
            written = [line for line in text.split("\n") if line.strip(" \t,;")]
            separator = find_separator(written) if written else ","
            lines = [split(line, separator) for line in written]
            for at, line in enumerate(lines):
                if set(columns) <= {cell.lower() for cell in line}:
                    return file.path.name.removesuffix(".gz"), lines[at:]
    return None
