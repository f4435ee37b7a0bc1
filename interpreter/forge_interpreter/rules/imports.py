"""Where an import leads."""

from __future__ import annotations

import os

SUFFIX = ".fg"
PACKAGES_FOLDER = "forge_modules"


def import_candidates(written: str, importer_folder: str | None, root: str | None) -> list[str]:
    """The paths an import may mean, best first: beside the importer, from the root, then among the packages.

    The root is the project's folder in the editor, and the working directory in a run.
    """
    if not written or "\0" in written:
        return []
    spellings = [written] if written.endswith(SUFFIX) else [written + SUFFIX, written]
    found = [os.path.join(folder, name) for folder in (importer_folder, root) if folder for name in spellings]
    if root:
        package = os.path.join(root, PACKAGES_FOLDER, written.removesuffix(SUFFIX))
        found += [os.path.join(package, "main.fg"), package + SUFFIX, os.path.join(package, "src", "main.fg")]
    return list(dict.fromkeys(map(os.path.normpath, found)))
