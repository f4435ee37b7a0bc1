import io

import pytest

from forge_interpreter.debugger import evaluation
from forge_interpreter.host import Session
from forge_interpreter.runtime.errors import ForgeError
from forge_interpreter.runtime.program import Program
from tests.debugger.client import shown


def test_tasks_are_threads(dap):
    program = """
        let ready = channel()
        let base = 40
        let task = spawn {
            let got = receive(ready)
            got + base  // inside
        }
        say [send(ready, 2), await task][1]  // waits
    """
    dap.run_to(program, "inside")
    assert dap.ask("threads")["threads"] == [{"id": 1, "name": "main"}, {"id": dap.thread, "name": "task 1"}]
    assert (dap.stack(), dap.stack(1)) == ([("<spawn>", "inside")], [("<main>", "waits")])
    assert dap.value("got + base") == "42"
    dap.resume()
    assert (dap.finish(), dap.printed()) == (0, "42\n")
    assert dap.events("thread")[0] == {"reason": "started", "threadId": dap.thread}


def test_every_task_reports_its_own_hit(dap):
    program = """
        squad {
            for n in range(0, 5) { spawn {
                say n  // print
            } }
        }
    """
    dap.run_to(program, "print")
    seen = [dap.value("n")]
    for _ in range(4):
        dap.go("continue", "breakpoint")
        seen.append(dap.value("n"))
    dap.resume()
    assert (sorted(seen), dap.finish()) == (list("01234"), 0)


def test_pause_stops_a_busy_program_and_a_waiting_one(dap):
    program = """
        spawn { receive(channel()) }; loop { }  // spin
    """
    dap.launch(program)
    assert "running" in dap.refusal("stackTrace", threadId=1)
    dap.ask("configurationDone")
    waiting = dap.expect(event="thread")["body"]["threadId"]
    dap.ask("pause", threadId=1)
    assert dap.stopped("pause") == "spin"
    dap.resume()
    dap.ask("pause", threadId=waiting)
    assert dap.expect(event="stopped")["body"] == {"reason": "pause", "threadId": waiting, "allThreadsStopped": True}
    dap.ask("terminate")
    dap.expect(event="terminated")


def test_a_timeout_that_expires_during_a_stop_takes_effect_after_it(dap):
    # On a slow machine the first limits may pass before the stop.
    program = """
        for limit in [0.2, 1, 4] {
            try {
                timeout limit seconds {
                    receive(channel())  // waits
                }
            } catch error {
                say error.code  // expired
            }
        }
    """
    dap.run_to(program, "waits")
    dap.evaluate("wait(limit + 0.1)")
    assert dap.stack() == [("<main>", "waits")]
    dap.break_at("expired")
    assert (dap.go("continue", "breakpoint"), dap.value("error.code")) == ("expired", '"E0031"')


def test_an_error_in_a_task_stops_in_that_task(dap):
    dap.launch("await spawn {\nlet xs = [1]\nxs[4]  // index\n}")
    dap.ask("configurationDone")
    assert (dap.stopped("exception"), dap.thread, shown(dap.scope())) == ("index", 2, {"xs": "[1]"})


def test_an_expression_that_never_ends_is_given_up(monkeypatch):
    monkeypatch.setattr(evaluation, "LIMIT_SECONDS", 0.05)
    session = Session(Program(stdout=io.StringIO()))
    try:
        with pytest.raises(ForgeError, match="was stopped after"):
            evaluation.evaluate_aside("loop { }", None, session.task)
    finally:
        session.close()
