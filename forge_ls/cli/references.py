"""`forge-ls references FILE:LINE:COL`"""

from __future__ import annotations

from forge_ls.cli.position import nothing_found, place_text, read_position
from forge_ls.features.references import references


def main(argv: list[str]) -> int:
    found = references(*read_position("references", "Lists the declaration and the uses of a name.", argv))
    for span in found:
        lines = span.file.lines
        print(f"{place_text(span)}: {lines.line_text(lines.line_of(span.start)).decode().strip()}")
    return 0 if found else nothing_found("known name")
