"""What a debugger, a REPL and a test runner rely on."""

import sys

import pytest

from forge_interpreter.runtime.errors import ForgeError, ProgramExit
from forge_interpreter.runtime.units import unit_of, variables
from tests.interpreter.programs import Run, new_session


@pytest.fixture
def session():
    session = new_session()
    yield session
    session.close()


def test_a_report_has_the_place_the_line_the_hint_and_the_stack():
    source = """
        thing Address { city }
        thing Employee { has addr: Address }
        give Address { define show(it) { return "é" + it.ctiy } }
        fn main() { Employee { addr: Address { city: 1 } }.show() }
        main()
    """
    for final in (True, False):
        assert Run(source, final=final).report.splitlines() == [
            "main.fg:3:50: error[E0013]: no field 'ctiy' on Address",
            ' 3 | give Address { define show(it) { return "é" + it.ctiy } }',
            "   | " + " " * 49 + "^",
            "  hint: did you mean 'city'?",
            "  at Address.show (main.fg:3:50)",
            "  at main (main.fg:4:52)",
            "  at <main> (main.fg:5:1)",
        ]


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        ("fn f(total) { totl }\nf(1)", "did you mean 'total'?"),
        ("const total = 1", "write `let`"),
        ('throw "no"', "return `Err(message)`, or stop with `assert(false, message)`"),
        ('"a".toUpperCase()', "write `.upper()`"),
        ("prinln(1)", "did you mean 'println'?"),
        ("thing G { x }\nthing A { has g: G }\nthing E { has a: A }\nE { a: A { g: G { x: 1 } } }.x", "write `.a.x`"),
        ('"a".uper()', "did you mean 'upper'?"),
    ],
)
def test_hints(source, hint):
    assert hint in Run(source).error.hint


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_are_counted_whatever_ends_them(line_end):
    assert Run(line_end.join(["let a = 1", "", "a / 0"])).report.startswith("main.fg:3:1: error[E0008]")


def test_steps_share_their_variables_and_types(session):
    steps = ["let mut n = 1", "fn next() { n += step\nn }", "let step = 2", "struct S { a = 5 }"]
    for step in [*steps, "impl S { fn get(it) { it.a + next() } }"]:
        session.run_source(step.encode(), "<repl>")
    assert session.run_source(b"S { }.get()", "<repl>") == 8
    with pytest.raises(ForgeError, match="immutable"):
        session.run_source(b"step = 3", "<repl>")
    assert session.run_source(b"n", "<repl>") == 3


def test_decorated_functions_can_be_called(session):
    session.run_source(b'@get("/a", fast: true)\nfn twice(x) { x + x }\ntwice(1)', "main.fg", final=True)
    (found,) = session.program.decorated
    assert (found.name, found.arguments, found.named, found.function.__name__) == (
        "get",
        ["/a"],
        {"fast": True},
        "twice",
    )
    assert session.call(found.function, "ab") == "abab"


def test_exit_in_a_task_ends_the_program(session):
    with pytest.raises(ProgramExit) as ending:
        session.run_source(b"spawn { exit(3) }\ntry { loop { } } catch e { }", "main.fg")
    assert ending.value.status == 3


def test_a_trace_function_sees_forge_frames(session):
    source = b"let top = 1\nfn f(x) {\n  if true { let gone = 0 }\n  let x = [x]\n  x\n}\nawait spawn { f(5) }"
    lines, seen = [], {}

    def trace(frame, event, _):
        if unit_of(frame) is None:
            return None
        if event == "line" and frame.f_code.co_name == "f":
            lines.append(frame.f_lineno)
            if frame.f_lineno == 5:
                seen.update(variables(frame)[0])
        return trace

    def around(task, action):
        sys.settrace(trace)
        return action()

    session.program.around_task = around
    assert session.run_source(source, "main.fg") == [5]
    assert lines == [3, 4, 5]
    assert seen == {"x": [5]}


def test_the_error_hook_sees_caught_and_uncaught_errors(session):
    seen = []
    session.program.on_error = lambda error, caught: seen.append((error.code, caught, error.__traceback__ is not None))
    with pytest.raises(ForgeError):
        session.run_source(b"safe { [1][2] }\n1 / 0", "main.fg")
    assert seen == [("E0009", True, True), ("E0008", False, True)]
