"""Runs Forge in this process, both with inference, as `forge-ls run` does, and without, as a debugger does."""

import io
import os
import textwrap

from forge_interpreter.host import Session
from forge_interpreter.rules.manifest import manifest_for
from forge_interpreter.runtime import faults
from forge_interpreter.runtime.errors import ForgeError
from forge_interpreter.runtime.program import Program


def new_session(*, extensions=False, stdin="", **settings):
    manifest = manifest_for(os.getcwd())
    manifest.extensions |= extensions
    streams = {"stdin": io.StringIO(stdin), "stdout": io.StringIO(), "stderr": io.StringIO()}
    return Session(Program(manifest, **streams, **settings))


class Run:
    def __init__(self, source, *, final=True, **settings):
        session = new_session(**settings)
        self.error = self.report = None
        try:
            session.run_source(textwrap.dedent(source).lstrip("\n").encode(), "main.fg", final=final)
        except ForgeError as error:
            self.error, self.report = error, faults.report(error)
        finally:
            session.close()
        self.stdout = session.program.stdout.getvalue()
        self.stderr = session.program.stderr.getvalue()

    @property
    def outcome(self):
        failure = f"{self.error.code} {self.error.message}" if self.error else ""
        return (self.stdout + failure).removesuffix("\n")


def outcome(source, **settings):
    """What a program prints, then the code and the message of its error."""
    inferred, plain = (Run(source, final=final, **settings).outcome for final in (True, False))
    assert inferred == plain
    return inferred


def shown(expression, **settings):
    """An expression gives the same at the top level as in a function, where it gets inline guards."""
    result = outcome(f"println({expression})", **settings)
    assert outcome(f"fn f() {{ println({expression}) }}\nf()", **settings) == result
    return result


def table(text):
    """Lines of `source ==> expected`. In a source, ` ; ` is a line break; in what is expected, ` | ` is."""
    rows = [line.strip().split(" ==> ") for line in text.strip().splitlines() if line.strip()]
    return [(source.strip().replace(" ; ", "\n"), expected.replace(" | ", "\n")) for source, expected in rows]
