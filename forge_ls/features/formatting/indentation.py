"""How deep each line is. However many brackets a line opens, the next is one level deeper."""

from __future__ import annotations

from dataclasses import dataclass

from forge_ls.features.formatting.leaves import Leaf

_OPENERS = frozenset({"(", "[", "{"})
_CLOSERS = frozenset({")", "]", "}"})


@dataclass(slots=True)
class _Brackets:
    """`depth` is that of their elements in the tree. `outside` and `element` are levels of indentation."""

    depth: int
    outside: int
    element: int
    holds_one_expression: bool = False


def line_levels(leaves: list[Leaf], starts_line: list[bool]) -> list[int]:
    """For each leaf, the level of the line that it is on."""
    levels: list[int] = []
    stack = [_Brackets(min((leaf.top for leaf in leaves), default=0), -1, 0)]
    waiting_comments: list[int] = []
    previous_code: Leaf | None = None
    level = 0
    for index, leaf in enumerate(leaves):
        if leaf.kind == "comment":
            if starts_line[index]:
                waiting_comments.append(index)
            levels.append(level)
            continue

        inside = stack[-1]
        if starts_line[index] or waiting_comments:
            level = _level_of(leaf, previous_code, inside, levels)
            # A comment belongs to the code below it, unless that only closes the brackets.
            for comment in waiting_comments:
                levels[comment] = inside.outside + 1 if leaf.kind in _CLOSERS and starts_line[index] else level
            waiting_comments.clear()
        levels.append(level)
        previous_code = leaf

        if leaf.top <= inside.depth:
            inside.element = level
        if leaf.kind in _CLOSERS:
            stack.pop()
        elif leaf.kind in _OPENERS:
            # A body hangs from the first line of its head, which may have several.
            outside = level if leaf.head is None else levels[leaf.head]
            stack.append(_Brackets(leaf.depth, outside, outside, leaf.parent == "parenthesized_expression"))
    for comment in waiting_comments:
        levels[comment] = 0
    return levels


def _level_of(leaf: Leaf, previous: Leaf | None, inside: _Brackets, levels: list[int]) -> int:
    if leaf.kind in _CLOSERS:
        return inside.outside
    if leaf.top <= inside.depth or inside.holds_one_expression:
        return inside.outside + 1
    if leaf.head is not None:
        return levels[leaf.head]
    follows_decorator = previous is not None and previous.parent == "decorator"
    continues_pattern = leaf.parent == "or_pattern" or (previous is not None and previous.parent == "or_pattern")
    return inside.element if follows_decorator or continues_pattern else inside.element + 1
