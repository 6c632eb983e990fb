"""A few cases of `benchmarks/fuzz.py`, which runs thousands."""

from importlib import import_module
from pathlib import Path


def test_a_damaged_file_is_read_or_refused_with_a_message(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    fuzzer = import_module("fuzz")
    cases = list(fuzzer.fuzz(fuzzer.NAMES, n_cases=3))
    sound = (fuzzer.READ, fuzzer.REFUSED)
    assert [(x.sample, x.number, x.outcome) for x in cases if x.outcome not in sound] == []
    assert {case.outcome for case in cases} == set(sound)
