"""The words of the language, and the natural ones that edition 2027 drops."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tree_sitter import Node as TreeNode
from tree_sitter import Tree

from forge_interpreter.syntax.lowering import RESERVED_TYPE_NAMES
from forge_interpreter.syntax.problems import REMOVED_SYNTAX, Problem
from forge_interpreter.syntax.tree import parse_tree

RESERVED_WORDS = RESERVED_TYPE_NAMES | {
    *("let", "mut", "fn", "return", "if", "else", "match", "for", "in", "while", "loop", "break", "continue"),
    *("struct", "type", "interface", "impl", "pub", "import", "spawn", "squad", "try", "catch", "async"),
    *("await", "yield", "true", "false", "null"),
}

REMOVED_IN_2027 = {
    "set": "let x = value",
    "change": "x = value",
    "define": "fn",
    "otherwise": "else",
    "nah": "else",
    "forge": "async fn",
    "hold": "await",
    "emit": "yield",
    "grab": "let response = fetch(url)",
    "repeat": "for _ in range(n) { }",
    "unpack": "let { a, b } = value",
    "safe": "try { } catch e { }",
    "must": "unwrap(value)",
    "check": "assert(condition)",
    "say": "println(value)",
    "yell": "println(upper(value))",
    "whisper": "println(lower(value))",
}


def without_natural_words(text: bytes, tree: Tree) -> tuple[Tree, list[Problem]]:
    """The tree as edition 2027 reads it, where `check(x)` is a call and `check x` is a mistake."""
    as_names = [word for word in _natural_words(text, tree) if re.match(rb"[(\[]| *- ", text[word.end_byte :][:8])]
    if as_names:
        masked = bytearray(text)
        for word in as_names:
            masked[word.start_byte] = ord("_")
        reread = parse_tree(bytes(masked))
        if not reread.root_node.has_error:
            tree = reread
    return tree, [
        Problem(
            *word.byte_range,
            REMOVED_SYNTAX,
            f"`{word.type}` was removed in edition 2027; write `{REMOVED_IN_2027[word.type]}`",
            None,
        )
        for word in _natural_words(text, tree)
    ]


def _natural_words(text: bytes, tree: Tree) -> Iterator[TreeNode]:
    for found in re.finditer(rf"\b(?:{'|'.join(REMOVED_IN_2027)})\b".encode(), text):
        node = tree.root_node.descendant_for_byte_range(*found.span())
        if node is not None and not node.is_named and node.type in REMOVED_IN_2027:
            yield node
