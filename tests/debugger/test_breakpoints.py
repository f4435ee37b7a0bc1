from tests.debugger.client import shown

COUNTING = """
    let mut total = 0
    for n in range(1, 7) {
        total += n  // add
    }
    say total  // print
"""


def test_a_breakpoint_moves_to_its_statement(dap):
    dap.launch("""
        // comment
        fn pair() {  // head
            return [  // start
                1,  // inside
            ]
        }
        pair()
        // end
    """)
    answers = dap.break_at("comment", "head", "inside", "end")
    assert [one["line"] for one in answers if one["verified"]] == [dap.line("start")] * 3
    assert "no statement" in answers[-1]["message"]
    dap.ask("configurationDone")
    assert dap.stopped("breakpoint") == "start"
    assert dap.events("stopped")[0]["hitBreakpointIds"] == [one["id"] for one in answers[:3]]
    dap.resume()
    assert dap.finish() == 0


def test_a_breakpoint_is_hit_only_in_its_file_and_its_arm(dap):
    dap.write("other.fg", "let a = 1\nlet b = 2\nlet c = 3\n")
    program = """
        import "other.fg"
        for n in [1, 2, 3] { match n {
            2 => say "two"  // arm
            _ => {}
        } }
    """
    dap.run_to(program, "arm")
    assert dap.value("n") == "2"
    dap.resume()
    assert dap.finish() == 0


def test_conditions_and_hit_counts_can_change_while_it_runs(dap):
    dap.run_to(COUNTING, "add", condition="n % 2 == 0", hitCondition=">= 2")
    assert shown(dap.scope()) == {"total": "6", "n": "4"}
    dap.break_at("print")
    assert dap.go("continue", "breakpoint") == "print"
    assert shown(dap.scope()) == {"total": "21"}


def test_a_condition_on_a_line_with_a_lambda_sees_its_parameter(dap):
    dap.run_to("say map([1, 2, 3], fn(x) { x * 2 })  // double", "double", condition="x == 2")
    assert (shown(dap.scope()), dap.printed()) == ({"x": "2"}, "")


def test_a_log_message_does_not_stop(dap):
    dap.launch(COUNTING)
    dap.break_at("add", logMessage='"n" {} is {n}, {join([str(total), "x"], "-")} {', hitCondition="% 3")
    dap.ask("configurationDone")
    assert dap.finish() == 0
    assert dap.printed() == '"n" {} is 3, 3-x {\n"n" {} is 6, 15-x {\n21\n'


def test_mistakes_in_a_breakpoint_are_explained(dap):
    dap.launch(COUNTING)
    assert "in `n ==`" in dap.break_at("add", condition="n ==")[0]["message"]
    assert "in `1 +`" in dap.break_at("add", logMessage="{1 +}")[0]["message"]
    assert "`>= 3`" in dap.break_at("add", hitCondition="often")[0]["message"]
    dap.write("broken.fg", "let = // broken")
    assert "syntax error" in dap.break_at("broken")[0]["message"]
    dap.break_at("add", condition="totl > 1")
    dap.ask("configurationDone")
    dap.stopped("breakpoint")
    assert "undefined variable: 'totl' (did you mean 'total'?)" in dap.printed("console")


FAILING = """
    fn ratio(a, b) {
        let top = a * 2
        return top / b  // divide
    }
    try {
        let zero = 0
        ratio(1, zero)  // guarded
    } catch error {
        say "caught"  // handle
    }
    ratio(5, 0)  // bare
"""


def test_an_uncaught_error_stops_where_it_happened(dap):
    dap.launch(FAILING)
    dap.ask("configurationDone")
    dap.stopped("exception")
    assert dap.stack() == [("ratio", "divide"), ("<main>", "bare")]
    assert (shown(dap.scope()), dap.value("top + 1")) == ({"a": "5", "b": "0", "top": "10"}, "11")
    details = dap.ask("exceptionInfo", threadId=dap.thread)
    assert (details["exceptionId"], details["breakMode"]) == ("E0008", "unhandled")
    assert "division by zero" in details["description"]
    dap.resume()
    assert dap.finish() == 1
    assert f"main.fg:{dap.line('divide')}:" in dap.printed("stderr")


def test_a_caught_error_stops_only_when_asked(dap):
    dap.launch(FAILING)
    dap.ask("setExceptionBreakpoints", filters=["caught"])
    dap.ask("configurationDone")
    dap.stopped("exception")
    assert dap.stack() == [("ratio", "divide"), ("<main>", "guarded")]
    assert shown(dap.scope(depth=1)) == {"zero": "0"}
    assert dap.go("next") == "handle"
    dap.resume()
    assert dap.finish() == 1


def test_breakpoints_outlast_an_overflow_and_a_timeout(dap):
    program = """
        fn forever(n) { return forever(n + 1) }  // again
        safe { forever(0) }
        safe { timeout 10 ms { loop { } } }
        say "alive"  // alive
        forever(0)
    """
    dap.run_to(program, "alive")
    assert dap.go("continue", "exception") == "again"
    page = dap.ask("stackTrace", threadId=dap.thread, startFrame=20, levels=3)
    assert (len(page["stackFrames"]), page["totalFrames"] > 9000) == (3, True)
    assert dap.value("n > 9000") == "true"
