"""Fills server/ with the forge-ls wheel, its dependencies for each Python, and pip to install them offline.

Run it on the operating system that the .vsix is for: dependency markers are read for this one.
"""

import argparse
import email
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.tags import mac_platforms
from packaging.utils import canonicalize_name, parse_wheel_filename

EXTENSION = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "forge-ls" / "wheels"
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]


def manylinux(machine: str) -> list[str]:
    """Up to glibc 2.28, which VS Code itself needs."""
    return [*(f"manylinux_2_{minor}_{machine}" for minor in range(28, 4, -1)), f"manylinux2014_{machine}"]


# VS Code's target: the wheel platforms that work there
PLATFORMS = {
    "linux-x64": manylinux("x86_64"),
    "linux-arm64": manylinux("aarch64"),
    "darwin-arm64": list(mac_platforms((11, 0), "arm64")),
    "darwin-x64": list(mac_platforms((11, 0), "x86_64")),
    "win32-x64": ["win_amd64"],
}


def requirements_of(wheel: Path, python: str, extras: set[str]) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(name for name in archive.namelist() if name.split("/")[1:] == ["METADATA"])
        declared = email.message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    version = {"python_version": python, "python_full_version": f"{python}.0"}
    needed = []
    for requirement in map(Requirement, declared):
        marker = requirement.marker
        if marker is None or any(marker.evaluate({**version, "extra": extra}) for extra in {"", *extras}):
            requirement.marker = None
            needed.append(requirement)
    return needed


def download(requirements: list[str], python: str, target: str) -> list[Path]:
    key = hashlib.sha256(repr((sorted(requirements), python, PLATFORMS[target])).encode()).hexdigest()[:16]
    folder = CACHE / key
    if not folder.is_dir():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as draft:
            platforms = [f"--platform={platform}" for platform in PLATFORMS[target]]
            pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
            options = ["--only-binary=:all:", f"--python-version={python}", *platforms, f"--dest={draft}/wheels"]
            subprocess.run([*pip, *options, *requirements], check=True)
            Path(draft, "wheels").rename(folder)
    return sorted(folder.glob("*.whl"))


def dependencies(wheel: Path, python: str, target: str) -> list[Path]:
    """pip reads markers for the Python that runs it, so ask again for what only `python` needs."""
    wanted = requirements_of(wheel, python, set())
    while True:
        found = download([str(requirement) for requirement in wanted], python, target)
        by_name = {parse_wheel_filename(path.name)[0]: path for path in found}
        missing = [
            requirement
            for name, path in by_name.items()
            for requirement in requirements_of(path, python, extras_asked(name, wanted))
            if canonicalize_name(requirement.name) not in by_name
        ]
        if not missing:
            return found
        wanted += missing


def extras_asked(name: str, requirements: list[Requirement]) -> set[str]:
    return {extra for asked in requirements if canonicalize_name(asked.name) == name for extra in asked.extras}


def build_wheel(folder: Path) -> Path:
    command = [sys.executable, "-m", "build", "--outdir", str(folder), str(EXTENSION.parent)]
    built = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if built.returncode:
        sys.exit(built.stdout.decode(errors="replace"))
    return next(folder.glob("*.whl"))


def bundle(wheel: Path, target: str) -> None:
    extension_version = json.loads((EXTENSION / "package.json").read_bytes())["version"]
    if str(parse_wheel_filename(wheel.name)[1]) != extension_version:
        sys.exit(f"package.json has version {extension_version}, which {wheel.name} does not")
    [pip] = download(["pip"], PYTHONS[0], target)
    wheels = [wheel, pip, *(path for python in PYTHONS for path in dependencies(wheel, python, target))]
    server = EXTENSION / "server"
    shutil.rmtree(server, ignore_errors=True)
    server.mkdir()
    digest = hashlib.sha256()
    for path in wheels:
        digest.update(path.read_bytes())
        shutil.copy(path, server)
    manifest = {"id": digest.hexdigest(), "wheel": wheel.name, "pip": pip.name, "pythons": PYTHONS}
    (server / "bundle.json").write_text(json.dumps(manifest, indent=2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=PLATFORMS)
    parser.add_argument("--wheel", type=Path, help="a built forge-ls wheel; without it, one is built here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bundle(arguments.wheel or build_wheel(Path(folder)), arguments.target)


if __name__ == "__main__":
    main()
