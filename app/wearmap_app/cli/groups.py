"""Lets several commands share a group of flags, declared once as a dataclass."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any

import typer


def flag(metavar: str, text: str) -> Any:
    """An option whose help text itself says what happens by default."""
    return typer.Option(metavar=metavar, help=text, show_default=False)


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show each dataclass parameter of `command` to Typer as one flag per field."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flat += inspect.signature(groups[name]).parameters.values()
        else:
            flat.append(parameter)

    @wraps(command)
    def run(**given: Any) -> None:
        built = {
            name: group(**{flag: given.pop(flag) for flag in inspect.signature(group).parameters})
            for name, group in groups.items()
        }
        command(**given, **built)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    run.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run
