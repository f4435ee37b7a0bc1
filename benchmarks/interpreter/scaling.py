"""Shows that building a value step by step is linear, though values are never shared.

    python benchmarks/interpreter/scaling.py

Runs each case at two sizes, ten times apart, and gives the growth beyond an empty run. Linear is about 10x,
and quadratic 100x. Exits 1 past 25x.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from measure import FORGE_LS, Cost, best_of

SIZE = 600_000  # with fewer, the quickest cases are lost in the noise of starting
MOST_GROWTH = 25
NOISE_SECONDS, NOISE_MEGABYTES = 0.01, 1.0

STACK = """
struct Stack { items: [Int] }
impl Stack { fn add(mut it, v) { it.items.push(v) } }
let mut stack = Stack { items: [] }
"""
# name: (what comes first, what is done for each i below N)
CASES = {
    "xs.push(v)": ("let mut xs = []", "xs.push(i)"),
    "xs = push(xs, v)": ("let mut xs = []", "xs = push(xs, i)"),
    "xs += [v]": ("let mut xs = []", "xs += [i]"),
    "o[k] = v": ("let mut o = {}", "o[str(i)] = i"),
    "g[i][j] = v": ("let mut g = [range(0, N + 1), range(0, N + 1)]", "g[i % 2][i] = g[1][i] + 1"),
    "m = m.set(k, v)": ("let mut m = map()", "m = m.set(i, i)"),
    "s += t": ('let mut s = ""', 's += "twenty more letters."'),
    "o.s += t": ('let mut o = { s: "" }', 'o.s += "twenty more letters."'),
    "captured s += t": ('let mut s = ""\nfn add(t) { s += t }', 'add("twenty more letters.")'),
    "mut it pushes": (STACK, "stack.add(i)"),
    "xs = grow(xs)": ("fn grow(xs, v) {\nxs.push(v)\nreturn xs\n}\nlet mut xs = []", "xs = grow(xs, i)"),
    "let mut copy = xs": (
        "fn grow(xs, v) {\nlet mut copy = xs\ncopy.push(v)\nreturn copy\n}\nlet mut xs = []",
        "xs = grow(xs, i)",
    ),
    "g[k] = changed": ("let mut g = { a: [] }", 'let mut xs = g["a"]\nxs.push(i)\ng["a"] = xs'),
    "passing a value": ("fn at(xs, i) { return xs[i] }\nlet mut xs = range(0, N)", "xs[i] = at(xs, i) + 1"),
}


def costs(folder: str, setup: str, step: str) -> list[Cost]:
    commands = []
    for size in (0, SIZE, SIZE * 10):
        source = Path(folder, f"{size}.fg")
        source.write_text(f"let N = {size}\n{setup}\nfor i in range(0, N) {{ {step} }}\n")
        commands.append([*FORGE_LS, str(source)])
    return best_of(3, *commands)


def main() -> int:
    print(f"{'case':<20}{'time':>8}{'memory':>9}")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, (setup, step) in CASES.items():
            empty, small, large = costs(folder, setup, step)
            if small.output is None or large.output is None:
                sys.exit(f"{name}: the run failed")
            time = (large.seconds - empty.seconds) / max(small.seconds - empty.seconds, NOISE_SECONDS)
            memory = (large.megabytes - empty.megabytes) / max(small.megabytes - empty.megabytes, NOISE_MEGABYTES)
            print(f"{name:<20}{time:>7.1f}x{memory:>8.1f}x", flush=True)
            worst = max(worst, time, memory)
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
