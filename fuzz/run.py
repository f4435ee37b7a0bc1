"""python fuzz/run.py lowering|compiler CORPUS_FOLDER [libFuzzer options]"""

from __future__ import annotations

import random
import re
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["forge_interpreter"]):
    import targets

ROOT = Path(__file__).resolve().parents[1]
_TOKEN = re.compile(rb'"(?:[^"\\\n]|\\.)*"|\w+|\s+|.', re.DOTALL)


def seed_programs() -> list[bytes]:
    """The cases of the grammar's corpus, and the examples."""
    pages = [page.read_bytes() for page in sorted((ROOT / "tree-sitter-forge/test/corpus").glob("*.txt"))]
    cases = [case for page in pages for case in re.findall(rb"(?s)\n={3,}\n(.*?)\n-{3,}\n", page)]
    return cases + [path.read_bytes() for path in sorted((ROOT / "examples").rglob("*.fg"))]


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Mostly by whole tokens and lines, since few changes of single bytes leave a program that parses."""
    rng = random.Random(seed)
    if rng.random() < 0.2:
        return atheris.Mutate(data, max_size)
    split = _TOKEN.findall if rng.random() < 0.6 else lambda text: text.splitlines(keepends=True)
    pieces, donor = split(data), split(rng.choice([data, rng.choice(SEEDS)]))
    at, source = rng.randint(0, len(pieces)), rng.randint(0, len(donor))
    pieces[at : at + rng.choice([0, 1, 1, 2])] = donor[source : source + rng.choice([0, 1, 1, 3])]
    return b"".join(pieces)[:max_size]


if __name__ == "__main__":
    SEEDS = seed_programs()
    target, corpus = getattr(targets, sys.argv.pop(1)), Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for index, program in enumerate(SEEDS):
        (corpus / f"seed-{index}").write_bytes(program)
    atheris.Setup(sys.argv, target, custom_mutator=mutate)
    atheris.Fuzz()
