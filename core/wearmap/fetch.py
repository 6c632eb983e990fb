"""Downloads the public data sets. Importing this loads nothing heavy."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from wearmap.atomic import atomic_folder
from wearmap.errors import ReadError, SettingError
from wearmap.notes import listed
from wearmap.progress import Progress, silent
from wearmap.readers import ReadOptions, list_recordings
from wearmap.readers.files import copy_out, files_under, unzipped

_RETRIES = 3
_TIMEOUT_S = 30
_MARKER = "CITATION.txt"


@dataclass(frozen=True)
class DataSet:
    """Where a data set is published, and what its users owe its authors."""

    url: str
    citation: str
    terms: str


_UCI = "https://archive.ics.uci.edu/static/public"
DATA_SETS = {
    "pamap2": DataSet(
        f"{_UCI}/231/pamap2+physical+activity+monitoring.zip",
        "A. Reiss and D. Stricker. Introducing a New Benchmarked Dataset for Activity Monitoring. "
        "ISWC 2012.",
        "Creative Commons Attribution 4.0 (CC BY 4.0).",
    ),
    "hapt": DataSet(
        f"{_UCI}/341/smartphone+based+recognition+of+human+activities+and+postural+transitions.zip",
        "J.-L. Reyes-Ortiz, L. Oneto, A. Samà, X. Parra and D. Anguita. Transition-Aware Human "
        "Activity Recognition Using Smartphones. Neurocomputing, 2015.",
        "Its README asks for the citation, and excludes commercial use.",
    ),
    "mmash": DataSet(
        "https://physionet.org/files/mmash/1.0.0/MMASH.zip",
        "A. Rossi et al. Multilevel Monitoring of Activity and Sleep in Healthy People "
        "(version 1.0.0). PhysioNet, 2020.",
        "Open Data Commons Open Database License (ODbL).",
    ),
}


def cache_folder() -> Path:
    """Where data sets go by default, each in a folder of its name."""
    import pooch

    return Path(pooch.os_cache("wearmap"))


def fetch(
    name: str,
    to: str | PathLike[str] | None = None,
    *,
    url: str | None = None,
    progress: Progress = silent,
) -> Path:
    """Download and unpack a data set, unless that has been done. Gives its folder.

    A download is checked by the zip's own checksums and by its layout. One that fails or is
    interrupted leaves nothing behind.

    Args:
        name: One of `DATA_SETS`.
        to: The data set becomes the folder `name` in here. By default `cache_folder()`.
        url: A mirror of the zip.
        progress: Told how far the work is.
    """
    if name not in DATA_SETS:
        raise SettingError(f"wearmap can fetch {listed(DATA_SETS)}, not {name!r}.")
    data_set, folder = DATA_SETS[name], Path(cache_folder() if to is None else to, name)
    if url is not None and not url.lower().startswith(("http://", "https://")):
        raise SettingError(f"url must begin with https:// or http://, unlike {url!r}.")
    if (folder / _MARKER).is_file() and _holds(folder, name):
        return folder
    with atomic_folder(folder) as scratch:
        with TemporaryDirectory(dir=scratch) as downloads:
            _download(url or data_set.url, Path(downloads, f"{name}.zip"), scratch, progress)
        if not _holds(scratch, name):
            raise ReadError(f"{url or data_set.url} does not hold {name}. See --url.")
        (scratch / _MARKER).write_text(f"{data_set.citation}\n{data_set.terms}\n", "utf-8")
    return folder


def _holds(folder: Path, name: str) -> bool:
    try:
        return bool(list_recordings(folder, ReadOptions(format=name)).names)
    except ReadError:
        return False


def _download(url: str, archive: Path, folder: Path, progress: Progress) -> None:
    """Download the zip, and unpack it into `folder`."""
    import pooch
    from requests import RequestException

    store = pooch.Pooch(
        archive.parent, "", {archive.name: None}, {archive.name: url}, retry_if_failed=_RETRIES
    )
    downloader = partial(_get, partial(progress, f"Downloading {archive.stem}"))
    try:
        with _quiet(pooch.get_logger()):
            store.fetch(archive.name, downloader=downloader)
    except RequestException as error:
        response = error.response
        cause = "the connection failed" if response is None else f"HTTP {response.status_code}"
        raise ReadError(
            f"Cannot download {url} in {_RETRIES + 1} tries: {cause}. "
            "Try again later, or download it with a browser: wearmap reads the zip as it is."
        ) from error
    try:
        _unpack(archive, folder, progress)
    except ReadError as error:
        raise ReadError(str(error).replace(str(archive), url)) from error


def _unpack(archive: Path, folder: Path, progress: Progress) -> None:
    with ExitStack() as cleanup:
        *_, files = unzipped(files_under(archive), cleanup)
        for done, file in enumerate(files):
            progress(f"Unpacking {archive.stem}", done / len(files))
            copy_out(file, folder / file.path)


def _get(progress: Callable[[float], None], url: str, file: str, store: object) -> None:
    """One try. pooch's own downloader fails on a Content-Length that is repeated or malformed."""
    import requests

    with requests.get(url, stream=True, timeout=_TIMEOUT_S) as response:
        response.raise_for_status()
        n_bytes = response.raw.length_remaining
        with Path(file).open("wb") as out:
            for chunk in response.iter_content(2**18):
                out.write(chunk)
                progress(min(out.tell() / n_bytes, 1) if n_bytes else 0.0)


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    """pooch logs to the terminal, and the library never prints."""
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled
