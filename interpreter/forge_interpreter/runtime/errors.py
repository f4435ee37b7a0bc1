"""Forge's errors, with upstream's codes.

    raise ForgeError(OPERATION_FAILED, f"fs.read error: {reason}", hint="check the path")

Only a ForgeError is meant for Forge code to catch. `exit` and cancellation are BaseExceptions, so library
code may write `except Exception`, and must release what it holds in `finally` or `with`.
"""

from __future__ import annotations

from collections.abc import Iterable

GENERIC = "E0000"
UNDEFINED_NAME = "E0003"
NOT_CALLABLE = "E0004"
WRONG_ARGUMENT_COUNT = "E0005"
IMMUTABLE = "E0006"
BAD_OPERANDS = "E0007"
DIVISION_BY_ZERO = "E0008"
OUT_OF_BOUNDS = "E0009"
MISSING_KEY = "E0010"
NOT_INDEXABLE = "E0011"
NULL_ACCESS = "E0012"
UNKNOWN_MEMBER = "E0013"
NOT_AN_OBJECT = "E0014"
BAD_ARGUMENT = "E0015"
OPERATION_FAILED = "E0016"
TYPE_MISMATCH = "E0017"
TOO_DEEP = "E0018"
IMPORT_FAILED = "E0019"
PERMISSION_DENIED = "E0020"
ASSERTION_FAILED = "E0021"
CHECK_FAILED = "E0022"
UNWRAP_FAILED = "E0023"
UNHANDLED_ERROR = "E0024"
PANIC = "E0025"
NO_MATCH = "E0026"
MISPLACED_JUMP = "E0027"
CANNOT_DESTRUCTURE = "E0028"
FROZEN = "E0029"
CHANNEL_CLOSED = "E0030"
TIMED_OUT = "E0031"
UNSUPPORTED = "E0032"
MIXED_ADDITION = "E0034"
HTTP_TIMED_OUT = "E0036"
CONNECTION_FAILED = "E0037"
NOT_A_NUMBER = "E0038"
INVALID_JSON = "E0039"
INVALID_REGEX = "E0040"
RETRIES_EXHAUSTED = "E0041"

_CATEGORIES = {
    "SyntaxError": "E0001 E0002 E0035 L0003",
    "ReferenceError": "E0003 E0010 E0013 E0019",
    "TypeError": "E0004 E0005 E0006 E0007 E0011 E0012 E0014 E0015 E0017 E0028 E0029 E0034",
    "ArithmeticError": "E0008",
    "IndexError": "E0009",
    "AssertionError": "E0021 E0022",
    "TimeoutError": "E0031 E0036",
    "ConnectionError": "E0037",
    "ValueError": "E0038 E0039 E0040",
}


class Location:
    """A line of the Forge call stack. `line` and `column` count from 1, the column in characters."""

    __slots__ = ("column", "function", "line", "path", "text")

    def __init__(self, path: str, line: int, column: int, function: str | None, text: str) -> None:
        self.path = path
        self.line = line
        self.column = column
        self.function = function
        self.text = text


class ForgeError(Exception):
    """An error that `try` can catch. `faults.report` renders one that nothing caught."""

    def __init__(self, code: str, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.hint = hint
        # Frames that this error's traceback lacks, innermost first: a syntax error's place, a failed task's stack.
        self.origin: list[Location] = []

    @property
    def category(self) -> str:
        return next((name for name, codes in _CATEGORIES.items() if self.code in codes), "RuntimeError")

    def as_value(self) -> dict[str, str | None]:
        """What `catch e` binds."""
        return {"message": self.message, "type": self.category, "code": self.code, "hint": self.hint}


class ValuesDiffer(ForgeError):
    """A failed `assert_eq`, with the two Forge values for a test runner to compare."""

    def __init__(self, message: str, actual: object, expected: object) -> None:
        super().__init__(ASSERTION_FAILED, message)
        self.actual = actual
        self.expected = expected


class InvalidSource(ForgeError):
    """Text that does not parse. It reads as its first problem."""

    def __init__(self, problems: list[ForgeError]) -> None:
        super().__init__(problems[0].code, problems[0].message)
        self.origin = problems[0].origin
        self.problems = problems


class ProgramExit(BaseException):
    """`exit(status)`."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


class Cancelled(BaseException):
    """Raised in a thread from outside, between any two bytecodes, by `timeout` or by `Task.cancel`."""


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    close = get_close_matches(name, sorted(known), n=1, cutoff=0.7)
    return f"did you mean '{close[0]}'?" if close else None


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def wrong_argument_count(callee: str, fewest: int, most: int | None, given: int) -> ForgeError:
    if most is None:
        wanted = f"at least {plural(fewest, 'argument')}"
    else:
        wanted = plural(most, "argument") if fewest == most else f"{fewest} to {most} arguments"
    return ForgeError(WRONG_ARGUMENT_COUNT, f"{callee} expects {wanted}, got {given}")
