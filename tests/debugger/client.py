"""An editor's side of the Debug Adapter Protocol, against a real `forge-ls dap` process.

A line of a test's program is named by a comment at its end, as in `say x  // print`.
"""

import json
import re
import subprocess
import sys
import threading
from queue import SimpleQueue
from textwrap import dedent

PATIENCE_SECONDS = 120  # only a failing test waits this long
COMMAND = [sys.executable, "-m", "forge_ls", "dap"]


class Client:
    def __init__(self, folder):
        self.folder = folder
        self.process = subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder)
        self.received = []
        self.thread = None
        self._lines = {}
        self._sent = 0
        self._unclaimed = []
        self._incoming = SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            self._incoming.put(json.loads(self.process.stdout.read(int(header.removeprefix(b"Content-Length:")))))
        self._incoming.put(None)

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE_SECONDS)
        finally:
            self.process.kill()
            self._reader.join()
            self.process.stdout.close()

    # Messages

    def send(self, message):
        self._sent += 1
        body = json.dumps(message | {"seq": self._sent}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        return self._sent

    def expect(self, **wanted):
        """The first message with these fields that no earlier call has taken."""
        index = 0
        while True:
            if index == len(self._unclaimed):
                message = self._incoming.get(timeout=PATIENCE_SECONDS)
                assert message, f"the adapter ended before {wanted}"
                self.received.append(message)
                self._unclaimed.append(message)
            message = self._unclaimed[index]
            if wanted.items() <= message.items():
                return self._unclaimed.pop(index)
            assert "event" not in wanted or message.get("event") != "terminated", f"no {wanted}: {self.printed()}"
            index += 1

    def post(self, command, **arguments):
        return self.send({"type": "request", "command": command, "arguments": arguments})

    def ask(self, command, **arguments):
        answer = self.expect(request_seq=self.post(command, **arguments))
        assert answer["success"], answer
        return answer["body"]

    def refusal(self, command, **arguments):
        answer = self.expect(request_seq=self.post(command, **arguments))
        assert not answer["success"], answer
        return answer["message"]

    def events(self, name):
        return [message["body"] for message in self.received if message.get("event") == name]

    def printed(self, category=None):
        return "".join(one["output"] for one in self.events("output") if category in (None, one["category"]))

    # Starting and ending

    def write(self, name, text):
        path = self.folder / name
        path.write_bytes(dedent(text).lstrip("\n").encode())
        for number, line in enumerate(path.read_bytes().decode().splitlines(), 1):
            if label := re.search(r"// ([a-z_]+)$", line):
                self._lines[label[1]] = str(path), number
        return str(path)

    def line(self, label):
        return self._lines[label][1]

    def launch(self, text, client=None, **arguments):
        self.ask("initialize", adapterID="forge", **client or {})
        self.ask("launch", program=self.write("main.fg", text), **arguments)
        self.expect(event="initialized")

    def break_at(self, *labels, **options):
        wanted = [{"line": self.line(label), **options} for label in labels]
        return self.ask("setBreakpoints", source={"path": self._lines[labels[0]][0]}, breakpoints=wanted)["breakpoints"]

    def run_to(self, text, label, **options):
        self.launch(text)
        self.break_at(label, **options)
        self.ask("configurationDone")
        return self.stopped("breakpoint")

    def finish(self):
        """The exit status, once the program has ended without another stop."""
        status = self.expect(event="exited")["body"]["exitCode"]
        self.expect(event="terminated")
        assert not [message for message in self._unclaimed if message.get("event") == "stopped"]
        return status

    # At a stop

    def stopped(self, reason):
        """The label of the line."""
        body = self.expect(event="stopped")["body"]
        assert body["reason"] == reason
        self.thread = body["threadId"]
        return self.stack()[0][1]

    def go(self, command, reason="step"):
        self.ask(command, threadId=self.thread)
        return self.stopped(reason)

    def resume(self):
        self.ask("continue", threadId=self.thread)

    def frames(self, thread=None):
        return self.ask("stackTrace", threadId=thread or self.thread)["stackFrames"]

    def stack(self, thread=None):
        labels = {place: label for label, place in self._lines.items()}
        return [
            (one["name"], labels.get((one["source"]["path"], one["line"]), one["line"])) for one in self.frames(thread)
        ]

    def children(self, parent, **paging):
        found = self.ask("variables", variablesReference=parent["variablesReference"], **paging)["variables"]
        return {variable["name"]: variable for variable in found}

    def scope(self, name="Locals", depth=0):
        scopes = self.ask("scopes", frameId=self.frames()[depth]["id"])["scopes"]
        return self.children(next(scope for scope in scopes if scope["name"] == name))

    def evaluate(self, expression, depth=0, context="watch"):
        return self.ask("evaluate", expression=expression, frameId=self.frames()[depth]["id"], context=context)

    def value(self, expression, depth=0):
        return self.evaluate(expression, depth)["result"]


def shown(variables):
    return {name: variable["value"] for name, variable in variables.items()}
