"""Runs Forge for a host: `forge-ls run`, the test runner, the REPL, the server and the debugger.

    session = Session(Program(manifest, arguments=[path]))
    session.run_file(path)                       # the value of the last expression; raises ForgeError
    session.run_source(b"x + 1", "<repl>")       # sees all that earlier runs defined
    for test in session.program.decorated: session.call(test.function)
    session.isolated(handler).call(handler, body)   # on a copy of the program's state
    session.close()

A ForgeError from these is rendered by `runtime.faults.report`. `exit` raises ProgramExit.
"""
