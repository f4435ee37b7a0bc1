"""Runs Forge for the library's tests."""

import io
import os
import subprocess
import sys

import pytest

from forge_interpreter.host import Session
from forge_interpreter.rules.manifest import manifest_for
from forge_interpreter.runtime.errors import ForgeError
from forge_interpreter.runtime.program import Program

FORGE_LS = [sys.executable, "-m", "forge_ls"]


class Run:
    """Runs source in this process, under the forge.toml of the working folder."""

    def __init__(self, source, *, stdin="", **settings):
        streams = {"stdin": io.StringIO(stdin), "stdout": io.StringIO(), "stderr": io.StringIO()}
        session = Session(Program(manifest_for(os.getcwd()), **streams, **settings))
        try:
            self.value = session.run_source(source.encode(), "main.fg")
        finally:
            session.close()
        self.stdout = streams["stdout"].getvalue()
        self.stderr = streams["stderr"].getvalue()


def value(source, **settings):
    return Run(source, **settings).value


def failure(source, **settings):
    """`CODE message`"""
    with pytest.raises(ForgeError) as caught:
        Run(source, **settings)
    return f"{caught.value.code} {caught.value.message}"


def same(actual, expected):
    """Unlike `==`, tells 1 from 1.0 and from True, and minds the order of keys."""
    assert repr(actual) == repr(expected)


def command(*words, stdin=""):
    return subprocess.run([*FORGE_LS, *words], input=stdin, capture_output=True, encoding="utf-8", timeout=60)
