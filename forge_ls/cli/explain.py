"""`forge-ls explain`: the cause of a code, an example and the fix."""

from __future__ import annotations

import argparse
import sys
import textwrap

from forge_ls.analysis.checks.wording import closest
from forge_ls.cli.explanations import CHECKS, RUN_TIME, Explanation, explanations

WIDTH = 80


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="forge-ls explain", description="Describe a diagnostic or a run-time error.")
    parser.add_argument("code", nargs="?", metavar="CODE", help="a code or its name; without one, list them all")
    asked = parser.parse_args(argv).code
    known = sorted([*explanations(CHECKS), *explanations(RUN_TIME)])
    if asked is None:
        sys.stdout.writelines(f"{one.code}  {one.name}\n" for one in known)
        return 0
    found = next((one for one in known if asked.lower() in (one.code.lower(), one.name)), None)
    if found is None:
        meant = closest(asked, [one.name for one in known])
        hint = f"did you mean `{meant}`?" if meant else "`forge-ls explain` lists them"
        print(f"forge-ls explain: no code is called {asked!r}; {hint}", file=sys.stderr)
        return 2
    print(_text(found))
    return 0


def _text(one: Explanation) -> str:
    blocks = [textwrap.fill(f"{one.code} {one.name} ({one.level})", WIDTH), textwrap.fill(one.cause, WIDTH)]
    blocks += ["Example:", textwrap.indent(one.example, "    ")]
    for name, text in one.beside.items():
        blocks += [f"With this {name}:", textwrap.indent(text, "    ")]
    return "\n\n".join([*blocks, textwrap.fill(f"Fix: {one.fix}", WIDTH)])
