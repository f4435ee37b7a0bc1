"""`forge-ls check`: the editor's diagnostics, without running anything."""

from __future__ import annotations

import argparse
import json
import os
import sys

from forge_ls.analysis.model import Analysis
from forge_ls.cli.paths import BadPath, forge_files
from forge_ls.features.diagnostics import diagnose
from forge_ls.workspace.workspace import Workspace


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="forge-ls check", description="Report mistakes without running.")
    parser.add_argument("paths", nargs="*", default=["."], metavar="PATH")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options = parser.parse_intermixed_args(argv)
    try:
        paths = forge_files(options.paths)
    except BadPath as error:
        print(f"forge-ls check: {error}", file=sys.stderr)
        return 2
    analysis = Analysis(Workspace([os.getcwd()]))
    has_error = False
    for path in paths:
        file = analysis.workspace.file(os.path.abspath(path))
        for one in diagnose(analysis.module(file)) if file else ():
            line, column = one.span.file.lines.position(one.span.start)
            has_error |= one.severity == "error"
            row = {"code": one.code, "severity": one.severity, "message": one.problem, "file": path}
            place = {"line": line + 1, "col": column + 1, "hint": one.hint or None}
            phase = {"phase": "syntax" if one.code[0] == "E" else "type"}
            text = f"{path}:{line + 1}:{column + 1}: {one.severity}[{one.code}]: {one.message}"
            print(json.dumps(row | place | phase) if options.format == "json" else text)
    return int(has_error)
