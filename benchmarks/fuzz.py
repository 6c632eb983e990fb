"""Damages simulated files at random, and checks that each is read or refused with a message.

    python benchmarks/fuzz.py                          # 500 cases of every sample
    python benchmarks/fuzz.py gt3x diary --cases 5000 --keep failures

The files are parsed in another process, under a cap on its memory and on the time of each case.
A traceback, a warning, a crash or a hang is a failure. The same seed gives the same cases.
"""

import argparse
import io
import multiprocessing
import random
import re
import sys
import tempfile
import traceback
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fuzz_samples import NAMES, write_sample

from wearmap import WearmapError

MEMORY_BYTES = 2 * 2**30
CASE_TIMEOUT_S = 60
READ, REFUSED = "read", "refused"

_PATCHES = (
    *(b"", b"0", b"-1", b"1e400", b"NaN", b"inf", b"9" * 30, b"4294967295", b"0.000000001", b"1,5"),
    *(b",", b";", b"\t", b"\n", b"\r", b'"', b"\x00", b"\xff\xff\xff\xff", b"[", b"<", b"-" * 20),
    *(b"00:00:00", b"99:99", b"31/02/2024", b"1900-01-01", b"2199-12-31", "é²٣".encode()),
)
_JSON_VALUES = ("0", "-1", "1.5", "1e300", "9" * 20, "null", "true", '""', '"x"', "[]", "[0]", "{}")


@dataclass(frozen=True)
class Case:
    """One damaged file, and its outcome: `READ`, `REFUSED`, or what went wrong."""

    sample: str
    number: int
    suffix: str
    content: bytes
    outcome: str


def damaged(content: bytes, rng: random.Random) -> bytes:
    """Change a file in one to three places. A zip mostly gets that inside a sound container."""
    if content.startswith(b"PK\x03\x04") and rng.random() < 0.8:
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as sound, zipfile.ZipFile(packed, "w") as new:
            sizes = [member.file_size**0.5 + 1 for member in sound.infolist()]
            (victim,) = rng.choices(sound.namelist(), sizes)
            for name in sound.namelist():
                member = sound.read(name)
                new.writestr(
                    zipfile.ZipInfo(name), damaged(member, rng) if name == victim else member
                )
        return packed.getvalue()
    if content.startswith(b"\x93NUMPY") and b"'<U" in content[:30] and rng.random() < 0.8:
        return _with_other_value(content, rng)
    for _ in range(rng.randint(1, 3)):
        content = _changed_once(content, rng)
    return content


def _with_other_value(array: bytes, rng: random.Random) -> bytes:
    """A project keeps its settings as JSON in an array. One value changes, and it stays JSON."""
    text = str(np.load(io.BytesIO(array)))
    value = rng.choice(list(re.finditer(r'(?<=[:,] )(?:"[^"]*"(?!:)|[-\w.]+)', text)))
    packed = io.BytesIO()
    np.save(packed, text[: value.start()] + rng.choice(_JSON_VALUES) + text[value.end() :])
    return packed.getvalue()


def _changed_once(content: bytes, rng: random.Random) -> bytes:
    # Headers are short and decide most, so half of the changes fall near the start.
    first = rng.randint(0, min(len(content), rng.choice([700, len(content)])))
    before, after = content[:first], content[first:]
    match rng.randrange(7):
        case 0:
            return before
        case 1:
            return before + bytes(byte ^ 1 << rng.randrange(8) for byte in after[:1]) + after[1:]
        case 2:
            return before + rng.choice(_PATCHES) + after[rng.choice([0, 1, 4, 40]) :]
        case 3:
            patch = rng.choice(_PATCHES)
            return before + patch + after[len(patch) :]
        case 4:
            return before + re.sub(rb"[\w.]+", lambda _: rng.choice(_PATCHES), after, count=1)
        case 5:
            return before + after.partition(b"\n")[0] + b"\n" + b"".join(after.split(b"\n", 2)[2:])
        case _:
            return before + after[: rng.choice([1, 30, 300])] * rng.choice([1, 2, 50]) + after


def fuzz(samples: Iterable[str], n_cases: int, seed: int = 0) -> Iterator[Case]:
    """Parse each sample as it is, as case 0, and then `n_cases` damaged copies of it."""
    with _Parser() as parser:
        for sample in samples:
            with tempfile.TemporaryDirectory() as folder:
                path, parse = write_sample(sample, Path(folder))
                sound = path.read_bytes()
                for number in range(n_cases + 1):
                    rng = random.Random(f"{seed} {sample} {number}")
                    path.write_bytes(content := damaged(sound, rng) if number else sound)
                    outcome = parser.outcome(parse, path)
                    if not number and outcome == REFUSED:
                        outcome = "The sound file was refused."
                    yield Case(sample, number, path.suffix, content, outcome)


class _Parser:
    """A process that parses files, and is replaced when it dies or hangs."""

    def __enter__(self) -> "_Parser":
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def outcome(self, parse: Callable[[Path], object], path: Path) -> str:
        try:
            self._pipe.send((parse, path))
            if self._pipe.poll(CASE_TIMEOUT_S):
                return self._pipe.recv()
            failure = f"No answer in {CASE_TIMEOUT_S} s."
        except (EOFError, OSError):
            failure = "The process crashed."
        self.__exit__()
        self.__enter__()
        return failure


def _serve(pipe) -> None:
    if sys.platform == "linux":  # Elsewhere the cap is missing, or is not enforced.
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    warnings.simplefilter("error")
    while True:
        parse, path = pipe.recv()
        try:
            parse(path)
            pipe.send(READ)
        except WearmapError:
            pipe.send(REFUSED)
        except BaseException as error:  # A panic in a Rust library is not an Exception.
            frames = traceback.extract_tb(error.__traceback__)
            last = next((x for x in frames[::-1] if "site-packages" not in x.filename), frames[-1])
            pipe.send(f"{Path(last.filename).name}:{last.lineno} {error!r:.200}")


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    arguments.add_argument("samples", nargs="*", help=f"of {', '.join(NAMES)}; by default all")
    arguments.add_argument("--cases", type=int, default=500, help="for each sample")
    arguments.add_argument("--seed", type=int, default=0)
    arguments.add_argument("--keep", type=Path, help="a folder for the files that fail")
    chosen = arguments.parse_args()
    if unknown := set(chosen.samples) - set(NAMES):
        arguments.error(f"there is no sample {unknown.pop()!r}")
    outcomes: Counter[str] = Counter()
    for case in fuzz(chosen.samples or NAMES, chosen.cases, chosen.seed):
        outcomes[case.outcome] += bool(case.number) or case.outcome != READ
        if case.outcome not in (READ, REFUSED) and outcomes[case.outcome] == 1:
            print(f"{case.sample} {case.number}: {case.outcome}", flush=True)
            if chosen.keep:
                chosen.keep.mkdir(parents=True, exist_ok=True)
                (chosen.keep / f"{case.sample}-{case.number}{case.suffix}").write_bytes(
                    case.content
                )
    n_failed = outcomes.total() - outcomes[READ] - outcomes[REFUSED]
    print(f"{outcomes[READ]:,} read, {outcomes[REFUSED]:,} refused, {n_failed:,} failed")
    return int(n_failed > 0)


if __name__ == "__main__":
    sys.exit(main())
