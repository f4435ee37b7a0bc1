"""The tree-sitter parser, and the one thing it does not tell: where parsing first went wrong."""

from __future__ import annotations

import re

from tree_sitter import Language, LogType, Parser, Tree

import tree_sitter_forge

LANGUAGE = Language(tree_sitter_forge.language())


def parse_tree(text: bytes, edited: Tree | None = None) -> Tree:
    # A parser costs a microsecond, and one for each call is safe in any thread.
    parser = Parser(LANGUAGE)
    return parser.parse(text) if edited is None else parser.parse(text, edited)


def edit_tree(tree: Tree, text: bytes, start: int, end: int, new: bytes) -> None:
    """Tells the tree of `text` that `text[start:end]` is becoming `new`."""
    start_point = _advanced((0, 0), text, 0, start)
    tree.edit(
        start,
        end,
        start + len(new),
        start_point,
        _advanced(start_point, text, start, end),
        _advanced(start_point, new, 0, len(new)),
    )


def _advanced(point: tuple[int, int], text: bytes, start: int, end: int) -> tuple[int, int]:
    rows = text.count(b"\n", start, end)
    return (point[0] + rows, end - text.rfind(b"\n", start, end) - 1) if rows else (point[0], point[1] + end - start)


def first_failure(text: bytes) -> int:
    """The end of the last token that could still belong to a program, in text with errors.

    ERROR nodes show where recovery gave up, which may be far from that. Only the parser's log has the place.
    """
    steps: list[str] = []
    failed = False

    def listen(kind: LogType, message: str) -> None:
        nonlocal failed
        if not failed:
            failed = message.startswith("detect_error")
            if message.startswith("process"):
                steps.append(message)

    Parser(LANGUAGE, logger=listen).parse(text)
    place = re.search(r"row:(\d+), col:(\d+)", steps[-1]) if steps else None
    if place is None:
        return 0
    return len(text) - len(text.split(b"\n", int(place[1]))[-1]) + int(place[2])
