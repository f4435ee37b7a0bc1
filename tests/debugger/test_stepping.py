from tests.debugger.client import shown

EXTENSIONS = "[forge-ls]\nextensions = true\n"


def test_stepping_through_an_embed_and_another_file(dap):
    dap.write(
        "people.fg",
        """
        thing Address { street: String, city: String }
        thing Employee { name: String, has addr: Address }
        give Address {
            define full(it) {
                let joined = "{it.street}, {it.city}"  // join
                return joined  // give_back
            }
        }
        """,
    )
    program = """
        import "people.fg"  // imports
        let emp = Employee { name: "Ann", addr: Address { street: "Elm", city: "Oslo" } }  // make
        say emp.full()  // first
        say emp.full()  // second
        say emp.full()  // third
        say "done"  // last
    """
    dap.launch(program, stopOnEntry=True)
    dap.ask("configurationDone")
    assert dap.stopped("entry") == "imports"
    assert [dap.go("next"), dap.go("next"), dap.go("stepIn")] == ["make", "first", "join"]
    assert dap.stack() == [("Address.full", "join"), ("<main>", "first")]
    assert shown(dap.scope()) == {"it": 'Address { street: "Elm", city: "Oslo" }'}
    assert [dap.go("next"), dap.go("next")] == ["give_back", "first"]
    assert shown(dap.scope())["(returned by Address.full)"] == '"Elm, Oslo"'
    assert dap.printed() == ""
    assert [dap.go("next"), dap.go("stepIn"), dap.go("stepOut")] == ["second", "join", "second"]
    assert [dap.go("next"), dap.go("next")] == ["third", "last"]
    assert dap.printed("stdout") == "Elm, Oslo\n" * 3
    dap.ask("next", threadId=dap.thread)
    assert dap.finish() == 0


def test_a_step_is_a_statement_that_runs(dap):
    program = """
        let xs = [  // array
            len("a"),
            2,
        ]
        for x in xs {  // turn
            match x {  // subject
                1 => say "one"  // one
                _ => say "more"  // more
            }
        }
        let mut n = 0; n += 1  // two
        while n < 2 {  // test
            n += 1  // add
        }
        if n == 0 { say "a" }  // choose
        else if n == 1 { say "b" }  // again
        else {
            say "c"  // otherwise
        }
        say when n {  // ask
            < 2 -> "few"
            else -> "many"  // many
        }
        try {  // attempt
            say 1 / 0  // fail
            say "unreached"
        } catch error {
            say error.code  // handle
        }
    """
    steps = (
        "turn subject one turn subject more turn two test add test choose again otherwise ask many attempt fail handle"
    )
    assert dap.run_to(program, "array") == "array"
    assert [dap.go("next") for _ in steps.split()] == steps.split()
    dap.resume()
    assert (dap.finish(), dap.printed()) == (0, "one\nmore\nc\nmany\nE0008\n")


def test_stepping_over_recursion_and_into_a_callback(dap):
    program = """
        fn down(n) {
            if n == 0 { return 0 }
            let below = down(n - 1)  // recurse
            return below + 1  // add
        }
        down(3)
        let twice = map([1, 2], fn(x) {  // call
            x * 2  // double
        })
        say twice  // print
    """
    dap.run_to(program, "recurse", condition="n == 3")
    assert (dap.go("next"), shown(dap.scope())) == ("add", {"n": "3", "below": "2"})
    assert [dap.go("next"), dap.go("next"), dap.go("stepIn")] == [6, "call", "double"]
    assert dap.stack() == [("<lambda>", "double"), ("<main>", "call")]
    assert [dap.go("stepOut"), dap.go("next")] == ["call", "print"]


def test_stepping_out_of_a_call_that_fails_lands_in_the_handler(dap):
    program = """
        fn risky() {
            return [][0]  // fail
        }
        try { risky() } catch error {
            say error.code  // handle
        }
    """
    dap.run_to(program, "fail")
    assert dap.go("stepOut") == "handle"


def test_very_deep_blocks_are_not_calls(dap):
    loops = "".join(f"for i{depth} in [{depth}] {{\n" for depth in range(25))
    dap.run_to(f"fn deep() {{\n{loops}say i0 // inner\nsay i24 // after\n{'}' * 26}\ndeep() // call\n", "inner")
    assert dap.stack() == [("deep", "inner"), ("<main>", "call")]
    assert dap.value("i1 + i24") == "25"
    assert [dap.go("next"), dap.go("stepOut")] == ["after", "call"]


def test_the_extension_forms(dap):
    dap.write("forge.toml", EXTENSIONS)
    program = """
        thing Node {
            static let mut made = 0
            static let limit = len("abc")  // initial
            id: Int
        }
        thing Link : Node { href: String }
        power Shown : Node { fn label(it) }
        give Link the power Shown { define label(it) { return it.href } }
        give Shown {
            define show(it) {
                return "{it.id} {it.label()}"  // show
            }
        }
        let link = Link { id: 7, href: "/" }
        Node.made += 1
        say link.show()  // call
        say Node.limit  // read
    """
    dap.run_to(program, "call")
    statics = {"made": "1", "limit": "<not evaluated yet>"}
    assert shown(dap.children(dap.scope()["Node"])) == statics
    assert shown(dap.children(dap.scope()["link"])) == {"id (from Node)": "7", "href": '"/"'} | {
        f"{name} (static)": value for name, value in statics.items()
    }
    assert dap.value("[Node.made, is_some(link as? Node), is_parent(Node, Link)]") == "[1, true, true]"
    dap.go("stepIn")
    assert dap.stack()[0] == ("Shown.show", "show")
    assert [dap.go("stepOut"), dap.go("next"), dap.go("stepIn")] == ["call", "read", "initial"]
