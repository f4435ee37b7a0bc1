"""A syntax tree as a row of tokens, each with the little of its context that layout needs."""

from __future__ import annotations

from typing import NamedTuple

from tree_sitter import Tree

ARMS = frozenset({"match_arm", "when_arm"})
_BODIES = frozenset({"body", "handler"})
_BRANCHES = frozenset({"else_clause", "else_if_clause"})


class Leaf(NamedTuple):
    """A string is one leaf, interpolations and all.

    `top` is the depth of the outermost node that starts here. The `{` of a body, an `else` and a `catch` have
    a `head`: the index of the leaf that starts their construct.
    """

    kind: str
    start: int
    end: int
    parent: str
    depth: int
    top: int
    head: int | None


def leaves_of(tree: Tree) -> list[Leaf]:
    leaves: list[Leaf] = []
    cursor = tree.walk()
    ancestors = [("source_file", 0)]
    top = len(ancestors)
    head = None
    if not cursor.goto_first_child():
        return leaves
    while True:
        node = cursor.node
        assert node is not None
        kind = node.type
        parent, parent_start = ancestors[-1]
        if kind in _BRANCHES or kind == "catch" or (cursor.field_name in _BODIES and parent not in ARMS):
            head = parent_start
        if kind != "string" and cursor.goto_first_child():
            ancestors.append((kind, len(leaves)))
            continue
        leaves.append(Leaf(kind, *node.byte_range, parent, len(ancestors), top, head))
        head = None
        while not cursor.goto_next_sibling():
            if not cursor.goto_parent():
                return leaves
            ancestors.pop()
        top = len(ancestors)
