"""`forge-ls complete FILE:LINE:COL`"""

from __future__ import annotations

from forge_ls.cli.position import nothing_found, read_position
from forge_ls.features.completion import complete


def main(argv: list[str]) -> int:
    module, offset = read_position("complete", "List the completions at a place, best first.", argv)
    found = complete(module, offset)
    if found.is_incomplete:  # names of other files come from the index, which an editor builds in the background
        while module.analysis.index.step():
            pass
        found = complete(module, offset)
    # An editor would narrow the list to what has been typed.
    typed = module.file.text[found.replaced.start : offset].decode().lower()
    offers = [offer for offer in found.items if typed in offer.label.lower()]
    rows = [(offer.label + offer.detail, offer.kind, offer.origin) for offer in offers]
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    for text, kind, origin in rows:
        print(f"{text:<{widths[0]}}  {kind:<{widths[1]}}  {origin}".rstrip())
    return 0 if rows else nothing_found("completions")
