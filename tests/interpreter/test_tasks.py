# ruff: noqa: E501  (a row of a table is one line)
import pytest

from tests.interpreter.programs import Run, outcome, table


@pytest.mark.parametrize(
    ("source", "expected"),
    table("""
    println(squad { for i in range(3) { spawn { i * 2 } } }, await_all([spawn { Ok(1) }, 2])) ==> [0, 2, 4] [Ok(1), 2]
    let mut n = 1 ; fn bump() { n += 1 ; n } ; println(await spawn { bump() ; bump() }, n) ==> 3 1
    fn counter() { let mut n = 0 ; fn() { n += 1 ; n } } ; let held = { c: [counter()] } ; println(await spawn { held.c[0]() }, held.c[0]()) ==> 1 1
    let mut n = 0 ; struct S { } ; impl S { fn bump(it) { n += 1 ; n } } ; fn go(s) { s.bump() } ; println(await spawn { go(S { }) ; go(json.parse(json.stringify(S { }))) }, n) ==> 2 0
    let mut xs = [1] ; let go = channel() ; let t = spawn { receive(go) ; xs } ; xs.push(2) ; send(go, 1) ; println(await t) ==> [1]
    await spawn { 1 / 0 } ==> E0008 task error: division by zero
    squad { spawn { loop { } } ; spawn { receive(channel()) } ; spawn { [1][2] } } ==> E0009 squad task error: index out of bounds: index 2 on array of length 1
    let ch = channel(1) ; spawn { for i in range(4) { send(ch, i) } ; close(ch) } ; for x in ch { print(x) } ; println(receive(ch), is_closed(ch)) ==> 0123null true
    let ch = channel(0) ; println(try_send(ch, 1)) ; spawn { send(ch, 2) } ; println(receive(ch)) ==> false | 2
    let ch = channel(1) ; println(try_receive(ch), try_send(ch, 1), try_send(ch, 2), try_receive(ch)) ; close(ch) ; send(ch, 1) ==> None true false Some(1) | E0030 channel closed
    let a = channel() ; let b = channel() ; println(select([a, b], 1)) ; send(b, "x") ; println(select([a, b])) ; close(a) ; close(b) ; println(select([a, b])) ==> null | [1, x] | null
    println(await_timeout(spawn { wait(30) }, 1), await_timeout(spawn { 1 }, 30000)) ==> null 1
    timeout 20 ms { loop { } } ==> E0031 timeout: operation exceeded 20 millisecond limit
    timeout 0.02 seconds { while true { try { wait 1 hour } catch e { println("caught") } } } ==> E0031 timeout: operation exceeded 0.02 second limit
    timeout 30 ms { try { timeout 1 hour { loop { } } } catch e { println("inner") } } ==> E0031 timeout: operation exceeded 30 millisecond limit
    timeout 1 hour { try { timeout 5 ms { receive(channel()) } } catch e { println(e.type) } ; println("on") } ==> TimeoutError | on
    let mut t = null ; safe { timeout 20 ms { t = spawn { loop { } } ; loop { } } } ; await t ==> E0031 task error: task cancelled
    fn f() { timeout 1 hour { return 1 } } ; for i in range(50) { f() } ; println(f()) ==> 1
    let ticks = channel() ; let mut n = 0 ; schedule every 2 ms { n += 1 ; send(ticks, n) } ; println(receive(ticks), receive(ticks), n) ==> 1 2 0
    schedule every 0 seconds { } ==> E0015 `schedule` requires an interval above zero (got 0)
    """),
)
def test_tasks(source, expected):
    assert outcome(source) == expected


def test_a_timeout_that_fires_as_its_block_ends_stays_inside_it():
    source = """
        let mut turns = 0
        for i in range(150) {
            try { timeout 0.0001 seconds { wait(0.0001) } } catch e { assert_eq(e.code, "E0031") }
            turns += 1
        }
        println(turns)
    """
    assert Run(source).outcome == "150"


def test_a_timeout_never_leaves_a_variable_half_written():
    source = """
        let mut xs = []
        let mut o = json.parse(json.stringify({ s: "" }))
        for i in range(12) {
            safe { timeout 1 ms { loop {
                xs += [1]
                o.s += "x"
            } } }
            assert_eq([typeof(xs), typeof(o.s)], ["Array", "String"])
        }
    """
    assert outcome(source) == ""


def test_a_failure_that_nothing_awaits_is_reported():
    run = Run("let t = spawn { 1 / 0 }\nwait(0.1)")
    assert run.error is None
    assert "nothing awaited it:\nmain.fg:1:17: error[E0008]" in run.stderr
    assert Run("safe { await spawn { 1 / 0 } }").stderr == ""


def test_an_awaited_failure_shows_both_stacks():
    report = Run("fn bad() { 1 / 0 }\nlet t = spawn { bad() }\nawait t").report
    assert report.endswith("  at bad (main.fg:1:12)\n  at <spawn> (main.fg:2:17)\n  at <main> (main.fg:3:1)\n")
