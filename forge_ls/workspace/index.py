"""Every Forge file of the workspace folders, and the top-level names in them. It is built in small steps."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

from forge_interpreter.rules.imports import SUFFIX
from forge_ls.workspace.discovery import IGNORE_FILE, discover_by_folder, is_discoverable
from forge_ls.workspace.file import File
from forge_ls.workspace.graph import ImportGraph
from forge_ls.workspace.summary import declared_names
from forge_ls.workspace.workspace import Workspace

PREFIX_LENGTH = 2


class Index:
    def __init__(self, workspace: Workspace, graph: ImportGraph) -> None:
        self._workspace = workspace
        self._graph = graph
        self._members: dict[File, None] = {}
        self._walk: Iterator[list[str]] | None = None
        self._unread: list[str] = []
        self._unnamed: dict[File, None] = {}
        self._names: dict[File, dict[str, str]] = {}
        self._by_prefix: dict[str, dict[str, tuple[File, ...]]] = {}
        self.rescan()

    def rescan(self) -> None:
        folders = list(self._workspace.folders)
        self._walk = (found for folder in folders for found in discover_by_folder(folder))
        self._members, self._unread = {}, []

    def changed_on_disk(self, path: str) -> None:
        if os.path.basename(path) == IGNORE_FILE or os.path.isdir(path):
            self.rescan()
        elif path.endswith(SUFFIX) and self._workspace.known_file(path) not in self._members:
            folders = [folder for folder in self._workspace.folders if path.startswith(os.path.join(folder, ""))]
            if any(is_discoverable(path, folder) for folder in folders):
                self._unread.append(path)

    def edited(self, file: File) -> None:
        self._unnamed[file] = None

    @property
    def has_all_files(self) -> bool:
        return self._walk is None and not self._unread

    @property
    def progress(self) -> tuple[int, int]:
        """Files read, and files found."""
        return len(self._members), len(self._members) + len(self._unread)

    def step(self) -> bool:
        """Does a fraction of a millisecond's work. False when none is left."""
        if self._walk is not None:
            found = next(self._walk, None)
            self._unread += found or ()
            if found is None:
                self._walk = None
                self._unread.reverse()
        elif self._unread:
            if file := self._workspace.file(self._unread.pop()):
                self._members[file] = None
                self._graph.imports(file)
                if file not in self._names:
                    self._unnamed[file] = None
        elif closed := next((file for file in self._unnamed if not file.is_open), None):
            self._read_names(closed)  # an open file changes too often: its names wait until they are asked for
        else:
            return False
        return True

    def files(self, checkpoint: Callable[[], None]) -> list[File]:
        """The open files too, wherever they are. Waits for the index."""
        while not self.has_all_files:
            self.step()
            checkpoint()
        on_disk = (file for file in self._members if file.stamp is not None)
        return sorted({*on_disk, *self._workspace.open_files}, key=lambda file: file.path)

    def names_in(self, file: File) -> dict[str, str]:
        """The kind of each top-level name."""
        if file in self._unnamed or file not in self._names:
            self._read_names(file)
        return self._names[file]

    def names_starting(self, prefix: str, asking: File) -> Iterator[tuple[str, File]]:
        """In other files, ignoring case, as far as the index has come. The prefix has PREFIX_LENGTH or more."""
        for file in [file for file in self._unnamed if file.is_open and file is not asking]:
            self._read_names(file)
        prefix = prefix.lower()
        for name, files in self._by_prefix.get(prefix[:PREFIX_LENGTH], {}).items():
            if name.lower().startswith(prefix):
                yield from (
                    (name, file) for file in files if file is not asking and (file.is_open or file in self._members)
                )

    def _read_names(self, file: File) -> None:
        self._unnamed.pop(file, None)
        before, after = self._names.get(file, {}), declared_names(file.text)
        self._names[file] = after
        for name in before.keys() ^ after.keys():
            bucket = self._by_prefix.setdefault(name[:PREFIX_LENGTH].lower(), {})
            others = tuple(other for other in bucket.get(name, ()) if other is not file)
            if files := others + (file,) * (name in after):
                bucket[name] = files
            else:
                del bucket[name]
