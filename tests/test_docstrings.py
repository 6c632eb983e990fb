import doctest
import inspect
import re
from dataclasses import fields, is_dataclass

import pytest

import wearmap

PUBLIC = {name: getattr(wearmap, name) for name in wearmap.__all__}


def methods(owner):
    """The public functions of a class that wearmap wrote, its bases' included."""
    for name, member in inspect.getmembers(owner, inspect.isroutine):
        if not name.startswith(("_", "set_")) and str(getattr(member, "__module__", "")).startswith(
            "wearmap"
        ):
            yield f"{owner.__name__}.{name}", member


CLASSES = {name: each for name, each in PUBLIC.items() if inspect.isclass(each)}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if name not in CLASSES}
METHODS = {name: each for owner in CLASSES.values() for name, each in methods(owner)}


def explained(name, text):
    """Whether a line of Args or Attributes, such as "first, second: ...", has the name."""
    return bool(re.search(rf"^\s+([*\w]+, )*\**{name}(, [*\w]+)*:", text, re.MULTILINE))


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_a_function_explains_each_parameter_and_its_result(name):
    function = (FUNCTIONS | METHODS)[name]
    text, signature = inspect.getdoc(function) or "", inspect.signature(function)
    missing = [
        each for each in signature.parameters if each != "self" and not explained(each, text)
    ]
    assert text
    assert missing == []
    takes_any = signature.parameters.keys() - {"self"}
    assert "Returns:" in text or signature.return_annotation is None or not takes_any


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_explains_each_field(name):
    owner = CLASSES[name]
    text = "\n".join(each.__doc__ or "" for each in owner.__mro__)
    names = [each.name for each in fields(owner)] if is_dataclass(owner) else []
    names += owner().get_params() if hasattr(owner, "get_params") else []
    assert [each for each in names if not each.startswith("_") and not explained(each, text)] == []


@pytest.mark.parametrize("name", PUBLIC | METHODS)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc((PUBLIC | METHODS)[name]) or ""
    test = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.DocTestRunner(optionflags=flags).run(test).failed == 0
    assert test.examples or name in METHODS
