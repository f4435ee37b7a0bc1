"""Checks that the formatter is idempotent and keeps the syntax tree, on every .fg file under some folders.

Each file is tried as it is, without its indentation, and with CRLF line ends. No file is changed.

    python scripts/check_formatter.py FOLDER...
"""

from __future__ import annotations

import re
import sys
from pathlib import Path

from forge_interpreter.syntax.source import SourceError, read_source
from forge_interpreter.syntax.tree import parse_tree
from forge_ls.features.formatting import CannotFormat, format_text


def shape(text: bytes) -> list[tuple[int, str, bytes]]:
    """Every node with its depth, and the text of every token."""
    found = []
    pending = [(0, node) for node in parse_tree(text).root_node.children]
    while pending:
        depth, node = pending.pop()
        written = b"" if node.children else text[node.start_byte : node.end_byte]
        if node.type in ("comment", "shebang"):
            written = b" ".join(written.split())
        found.append((depth, node.type, written))
        pending += [(depth + 1, child) for child in node.children]
    return found


def fault(text: bytes) -> str | None:
    forms = {
        "as it is": text,
        "unindented": re.sub(rb"(?m)^[ \t]+", b"", text),
        "with CRLF": re.sub(rb"\r?\n", b"\r\n", text),
    }
    for name, form in forms.items():
        formatted = format_text(form)
        if shape(formatted) != shape(form):
            return f"{name}, its syntax tree changes"
        if format_text(formatted) != formatted:
            return f"{name}, a second run changes it again"
    return None


def main(folders: list[str]) -> int:
    files = {folder: sorted(Path(folder).rglob("*.fg")) for folder in folders}
    empty = [folder for folder, paths in files.items() if not paths]
    if empty or not folders:
        print(f"no .fg files under {empty[0]}" if empty else __doc__, file=sys.stderr)
        return 2
    paths = [path for paths in files.values() for path in paths]
    failed = 0
    for path in paths:
        try:
            found = fault(read_source(path).text)
        except (CannotFormat, SourceError) as error:
            found = str(error)
        if found:
            failed += 1
            print(f"{path}: {found}")
    print(f"{len(paths) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
