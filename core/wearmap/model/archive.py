"""Frozen dataclasses in an .npz file: their arrays as arrays, the rest as JSON, nothing pickled."""

import json
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, ClassVar, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from wearmap.atomic import atomic_file
from wearmap.errors import ModelFileError
from wearmap.model.migrations import migrate

FORMAT_VERSION = 2
"""Field names are part of the format. Changing one needs a new version, and a migration."""

_HEADER = "header"
_MOST_BYTES = 4 * 2**30

Content = TypeVar("Content")


class Tagged:
    """A base whose subclasses are told apart in a file: `class Rule(Base, tag="rule")`.

    A subclass must have been imported for a file that holds one to open.
    """

    tag: ClassVar[str]
    subclasses: ClassVar[dict[str, type]] = {}

    def __init_subclass__(cls, tag: str | None = None) -> None:
        if tag is not None:
            cls.tag, Tagged.subclasses[tag] = tag, cls


def write_archive(path: Path, kind: str, content: object) -> None:
    """Save `content`, replacing `path` only once the new file is whole."""
    arrays: dict[str, Any] = {}
    header = {
        "format": f"wearmap {kind}",
        "format_version": FORMAT_VERSION,
        "content": _encode(content, kind, arrays),
    }
    arrays[_HEADER] = np.array(json.dumps(header))
    with atomic_file(path) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def read_archive(path: Path, kinds: dict[str, type[Content]]) -> Content:
    """Open a file of one of the given kinds, or say why it cannot be opened."""
    wanted = " or ".join(kinds)
    if not path.is_file():
        raise ModelFileError(f"There is no file {path}. Give the path of a wearmap {wanted}.")
    try:
        with zipfile.ZipFile(path) as package:
            if sum(member.file_size for member in package.infolist()) > _MOST_BYTES:
                raise ValueError("it unpacks to more than 4 GB")
            # NumPy reads only as far as an array's own header says, and so may miss the checksum.
            if damaged := package.testzip():
                raise ValueError(f"the checksum of {damaged} is wrong")
        with np.load(path, allow_pickle=False) as entries:
            arrays = dict(entries)
            header = json.loads(arrays[_HEADER].item())
            kind, version = header["format"].removeprefix("wearmap "), header["format_version"]
            if version > FORMAT_VERSION:
                raise ModelFileError(
                    f"{path} has format version {version}, and this wearmap reads up to "
                    f"{FORMAT_VERSION}. Upgrade wearmap to open it."
                )
            if kind not in kinds:
                remedy = " Export its files from the window, to get its model.npz."
                raise ModelFileError(
                    f"{path} is a wearmap {kind}, not a {wanted}.{remedy * (kind == 'project')}"
                )
            migrate(kind, version, header["content"], arrays)
            content: Content = _decode(header["content"], kinds[kind], arrays)
            return content
    except ModelFileError:
        raise
    except Exception as error:  # Damaged bytes make zipfile and NumPy raise errors of any kind.
        raise ModelFileError(
            f"{path} is damaged, or is not a wearmap {wanted} ({error})."
        ) from error


def _encode(value: Any, name: str, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray):
        arrays[name] = value
        return {"array": name}
    if is_dataclass(value):
        tag: dict[str, Any] = {"tag": value.tag} if isinstance(value, Tagged) else {}
        return tag | {
            each.name: _encode(getattr(value, each.name), f"{name}.{each.name}", arrays)
            for each in fields(value)
        }
    if isinstance(value, dict):
        return {str(key): _encode(each, f"{name}.{key}", arrays) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_encode(each, f"{name}.{at}", arrays) for at, each in enumerate(value)]
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any, hint: Any, arrays: Any) -> Any:
    """Rebuild a value as its type hint describes it. A file can choose only among `Tagged`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return None if value is None else _decode(value, arguments[0], arrays)
    if isinstance(hint, type) and issubclass(hint, Tagged):
        value = dict(value)
        base, hint = hint, Tagged.subclasses[value.pop("tag")]
        if not issubclass(hint, base):
            raise TypeError(f"{hint.__name__} is no {base.__name__}")
    if isinstance(hint, type) and is_dataclass(hint):
        hints = get_type_hints(hint)
        return hint(**{name: _decode(each, hints[name], arrays) for name, each in value.items()})
    if origin is dict:
        key, held = arguments
        return {key(name): _decode(each, held, arrays) for name, each in value.items()}
    if origin is tuple:
        return tuple(_decode(each, arguments[0], arrays) for each in value)
    if hint in (int, float, bool, str):
        return hint(value)
    return value if isinstance(value, str) and origin is not np.ndarray else arrays[value["array"]]
