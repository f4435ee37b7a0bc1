"""Checks one unit at a time, from what is certain about it. There is a module for each family of mistakes."""

from __future__ import annotations

from forge_interpreter.syntax import nodes
from forge_interpreter.syntax.node import Node, children
from forge_ls.analysis.checks import members  # noqa: F401  (they register their checks)
from forge_ls.analysis.checks.findings import CHECKS, UNIT_CHECKS, Checker, Finding
from forge_ls.analysis.inference import infer
from forge_ls.analysis.model import Unit
from forge_ls.analysis.queries import query


@query(initial=())
def check_unit(unit: Unit) -> tuple[Finding, ...]:
    found = infer(unit, 0)
    if found.gave_up:
        return ()
    checker = Checker(unit, found)
    order = _innermost_first(unit.node, checker.parents)
    for unit_check in UNIT_CHECKS:
        unit_check(checker)
    for node in order:
        for check in CHECKS.get(type(node), ()):
            check(checker, node)
    return tuple(checker.findings)


def _innermost_first(root: Node, parents: dict[Node, Node]) -> list[Node]:
    order = [root]
    for node in order:
        if node.child_fields:
            inside = children(node)
            if node is root and type(node) is nodes.Impl:  # each of its methods is a unit
                inside = [child for child in inside if type(child) is not nodes.Function]
            for child in inside:
                parents[child] = node
            order += inside
    order.reverse()
    return order
