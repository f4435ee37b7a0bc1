"""The editor's requests about a running program."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import count

from forge_interpreter.debugger.control import Control
from forge_interpreter.debugger.evaluation import evaluate_aside, explained
from forge_interpreter.debugger.protocol import Json, Refusal, listed, optional, required
from forge_interpreter.debugger.stack import Call, is_declaration
from forge_interpreter.debugger.summaries import SHORT, WHOLE
from forge_interpreter.debugger.threads import MAIN_ID, Thread
from forge_interpreter.debugger.variables import Scope, Variables
from forge_interpreter.runtime import faults
from forge_interpreter.runtime.errors import ForgeError
from forge_interpreter.runtime.units import MAIN_NAME

_WIDTHS = {"clipboard": WHOLE, "repl": 10_000, "hover": 1000}


class Requests:
    """Each handler takes a request's arguments and gives its response's body, or raises Refusal.

    What `afterwards` holds must run once the response is sent, since the events that it causes must follow that.
    """

    def __init__(self, control: Control, client: Json, start: Callable[[], None]) -> None:
        self.afterwards: list[Callable[[], None]] = []
        self.handlers: dict[str, Callable[[Json], Json]] = {
            "setBreakpoints": self._set_breakpoints,
            "setExceptionBreakpoints": self._set_error_filters,
            "configurationDone": self._start_program,
            "threads": lambda _: {"threads": control.threads.described()},
            "pause": self._pause,
            "continue": self._continue,
            "next": lambda arguments: self._step(arguments, "next"),
            "stepIn": lambda arguments: self._step(arguments, "stepIn"),
            "stepOut": lambda arguments: self._step(arguments, "stepOut"),
            "stackTrace": self._stack_trace,
            "scopes": self._scopes,
            "variables": self._variables,
            "evaluate": self._evaluate,
            "exceptionInfo": self._error_details,
        }
        self._control = control
        self._start = start
        self._line_shift = -1 if client.get("linesStartAt1") is False else 0
        self._column_shift = -1 if client.get("columnsStartAt1") is False else 0
        self._values = Variables()
        self._calls: dict[int, tuple[Thread, Call, bool]] = {}  # with whether it is its thread's innermost
        self._call_ids = count(1)
        self._spellings: dict[str, str] = {}

    def note_path(self, path: str) -> None:
        """A file that the editor has opened through a link is named to it in the same way."""
        self._spellings[os.path.realpath(path)] = path

    def _set_breakpoints(self, arguments: Json) -> Json:
        path = required(required(arguments, "source", dict), "path", str)
        if "\0" in path:
            raise Refusal("`path` is not the path of a file")
        self.note_path(path)
        wanted = [
            (required(one, "line", int) - self._line_shift, one) for one in listed(arguments, "breakpoints", dict)
        ]
        answers = self._control.breakpoints.replace(path, wanted)
        return {"breakpoints": [answer | {"line": answer["line"] + self._line_shift} for answer in answers]}

    def _set_error_filters(self, arguments: Json) -> Json:
        filters = listed(arguments, "filters", str)
        self._control.stops_on_caught = "caught" in filters
        self._control.stops_on_uncaught = "uncaught" in filters
        return {}

    def _start_program(self, _: Json) -> Json:
        self.afterwards.append(self._start)
        return {}

    def _thread(self, arguments: Json) -> Thread | None:
        return self._control.threads.find(required(arguments, "threadId", int))

    def _require_stopped(self) -> None:
        if not self._control.is_halted:
            raise Refusal("the program is running; pause it first")

    def _pause(self, arguments: Json) -> Json:
        thread = self._thread(arguments)
        self.afterwards.append(lambda: self._control.pause(thread))
        return {}

    def _continue(self, _: Json) -> Json:
        if self._control.is_halted:
            self._calls.clear()
            self._values.forget()
            self.afterwards.append(self._control.resume)
        return {"allThreadsContinued": True}

    def _step(self, arguments: Json, command: str) -> Json:
        self._require_stopped()
        if thread := self._thread(arguments):
            self._control.step(thread, command)
        self._continue(arguments)
        return {}

    def _stack_trace(self, arguments: Json) -> Json:
        self._require_stopped()
        thread = self._thread(arguments)
        if thread is None:
            return {"stackFrames": [], "totalFrames": 0}
        calls = thread.calls()
        start, levels = max(optional(arguments, "startFrame", int, 0), 0), optional(arguments, "levels", int, 0)
        shown = calls[start : start + levels if levels > 0 else None]
        frames = [self._described(thread, call, call is calls[0]) for call in shown]
        return {"stackFrames": frames, "totalFrames": len(calls)}

    def _described(self, thread: Thread, call: Call, is_innermost: bool) -> Json:
        number = next(self._call_ids)
        self._calls[number] = thread, call, is_innermost
        line, column = call.position()
        path = self._spellings.get(call.code.co_filename, call.code.co_filename)
        return {
            "id": number,
            "name": call.code.co_qualname,
            "source": {"name": os.path.basename(path), "path": path},
            "line": line + self._line_shift,
            "column": column + self._column_shift,
        }

    def _call(self, arguments: Json) -> tuple[Thread, Call, bool]:
        found = self._calls.get(required(arguments, "frameId", int))
        if found is None:
            raise Refusal("that frame is from before the program last resumed")
        return found

    def _scopes(self, arguments: Json) -> Json:
        thread, call, is_innermost = self._call(arguments)
        types = thread.task.types
        local, top_level = call.variables()
        top_level = {name: value for name, value in top_level.items() if not is_declaration(name, value, types)}
        if is_innermost and thread.stop and thread.stop.returned:
            local = {f"(returned by {thread.stop.returned[0]})": thread.stop.returned[1]} | local
        # Editors open only the first scope, so at the top level that one has everything.
        is_top_level = call.code.co_qualname == MAIN_NAME
        scopes = {"Locals": top_level | local} if is_top_level else {"Locals": local, "Globals": top_level}
        return {
            "scopes": [
                {
                    "name": name,
                    "variablesReference": self._values.reference(Scope(held), None, types),
                    "expensive": False,
                }
                for name, held in scopes.items()
            ]
        }

    def _variables(self, arguments: Json) -> Json:
        reference, wanted = required(arguments, "variablesReference", int), optional(arguments, "filter", str, "")
        start, limit = optional(arguments, "start", int, 0), optional(arguments, "count", int, 0)
        return {"variables": self._values.children(reference, wanted, start, limit)}

    def _evaluate(self, arguments: Json) -> Json:
        source = required(arguments, "expression", str)
        self._require_stopped()
        call: Call | None
        if arguments.get("frameId") is not None:
            thread, call, _ = self._call(arguments)
        elif main := self._control.threads.find(MAIN_ID):
            thread, call = main, next(reversed(main.calls()), None)
        else:
            raise Refusal("choose a frame to evaluate in")
        try:
            value = evaluate_aside(source, call, thread.task)
        except ForgeError as error:
            raise Refusal(explained(error)) from None
        path = source if source.replace(".", "").isidentifier() else f"({source})"
        width = _WIDTHS.get(optional(arguments, "context", str, ""), SHORT)
        described = self._values.describe(value, path, thread.task.types, width)
        return {"result": described.pop("value")} | described

    def _error_details(self, arguments: Json) -> Json:
        thread = self._thread(arguments)
        if not (thread and thread.stop and thread.stop.error):
            raise Refusal("this task has not stopped on an error")
        error, is_caught = thread.stop.error
        return {
            "exceptionId": error.code,
            "description": explained(error),
            "breakMode": "always" if is_caught else "unhandled",
            "details": {"message": error.message, "typeName": error.category, "stackTrace": faults.report(error)},
        }
