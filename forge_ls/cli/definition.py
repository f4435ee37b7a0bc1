"""`forge-ls definition FILE:LINE:COL`"""

from __future__ import annotations

from forge_ls.cli.position import nothing_found, place_text, read_position
from forge_ls.features.definition import definitions


def main(argv: list[str]) -> int:
    spans = definitions(*read_position("definition", "Locate the declaration of the name at a place.", argv))
    for span in spans:
        print(place_text(span))
    return 0 if spans else nothing_found("known name")
