"""Statements that no run reaches."""

from __future__ import annotations

from forge_ls.analysis.checks.findings import Checker, Range, checks_unit
from forge_ls.analysis.checks.remedies import RemoveStatements


@checks_unit
def _unreachable(checker: Checker) -> None:
    for statements in checker.found.unreachable:
        at = Range(statements[0].start, statements[-1].end)
        hint = "remove it, or move it above the statement that leaves the block"
        checker.report("T0010", "warning", at, "this code never runs", hint, (), [RemoveStatements(*at)])
