"""The blanks between two tokens on one line."""

from __future__ import annotations

from forge_ls.features.formatting.leaves import ARMS, Leaf

_NOTHING_BEFORE = frozenset({",", ";", ".", ")", "]"})
_NOTHING_AFTER = frozenset({"(", "[", ".", "...", "@"})
# Their opening bracket touches the name before it.
_SUFFIXES = frozenset(
    {"arguments", "constructor_pattern", "decorator", "function_type", "index_expression", "parameters", "variant"}
)
_GENERICS = frozenset({"named_type", "type_parameters"})
_SIGNED = frozenset({"literal_pattern", "unary_expression"})
# `freeze(xs)` and `freeze (xs)` are both in use, and to edition 2027 `check(x)`, `say[0]` and `say - 1` use names.
_MAY_BE_NAMES = frozenset(
    {"ask", "check", "crawl", "download", "emit", "freeze", "hold", "must", "say", "whisper", "yell"}
)


def space_before(leaves: list[Leaf], index: int, written: bytes, ends_line: bool) -> bytes:
    """`ends_line` tells whether the leaf at `index` is the last on its line."""
    left, right = leaves[index - 1], leaves[index]
    is_arrow = right.kind in ("=>", "->") and right.parent in ARMS
    if is_arrow or (right.kind == "comment" and ends_line):  # people line these up in columns
        return written or b" "
    may_subtract = left.kind == "-" and index > 1 and leaves[index - 2].kind in _MAY_BE_NAMES
    if may_subtract or _is_free_choice(left, right):
        return b" " if written else b""
    return b"" if _holds_next(left) or _holds_previous(right) else b" "


def _is_free_choice(left: Leaf, right: Leaf) -> bool:
    return (
        "comment" in (left.kind, right.kind)
        or (left.kind == "{" and right.kind == "}")
        or (left.kind in _MAY_BE_NAMES and right.kind in ("(", "["))
    )


def _holds_next(leaf: Leaf) -> bool:
    match leaf.kind:
        case "-" | "!":
            return leaf.parent in _SIGNED
        case "<":
            return leaf.parent in _GENERICS
        case "?":
            return _starts_parent(leaf)
    return leaf.kind in _NOTHING_AFTER


def _holds_previous(leaf: Leaf) -> bool:
    match leaf.kind:
        case "(" | "[":
            return leaf.parent in _SUFFIXES
        case "<" | ">":
            return leaf.parent in _GENERICS
        case ":":
            return leaf.parent != "parents"
        case "?":
            return not _starts_parent(leaf)
    return leaf.kind in _NOTHING_BEFORE


def _starts_parent(leaf: Leaf) -> bool:
    return leaf.top < leaf.depth
