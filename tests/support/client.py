"""An LSP client over the stdio of a real server process. It shares no code with the server."""

import json
import queue
import re
import subprocess
import sys
import tempfile
import threading

from tests.support.project import MARK, split_files

LINE_END = re.compile(r"\r\n|\r|\n")
UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
TIMEOUT = 120  # only so that a hang ends
MARKDOWN = ["markdown"]
RICH = {
    "textDocument": {
        "diagnostic": {},
        "hover": {"contentFormat": MARKDOWN},
        "completion": {"completionItem": {"labelDetailsSupport": True, "documentationFormat": MARKDOWN}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}}},
    },
}


class ServerError(Exception):
    def __init__(self, error):
        super().__init__(error["message"])
        self.code = error["code"]


class Client:
    def __init__(self, folder):
        self.folder, self.encoding = folder, "utf-16"
        self._inbox, self._last_id, self._answers = queue.Queue(), 0, {}
        self.texts, self.marks, self.settings = {}, {}, {}
        self.heard = []  # the server's own notifications and requests
        self._connect()

    def _connect(self):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (closed by `stop`)
        command = [sys.executable, "-m", "forge_ls", "--stdio"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log)
        threading.Thread(target=self._read, daemon=True).start()

    def initialize(self, capabilities=RICH, encoding="utf-16", **params):
        capabilities = {**capabilities, "general": {"positionEncodings": [encoding]}}
        params = {"processId": None, "rootUri": self.folder.as_uri(), "capabilities": capabilities, **params}
        self.capabilities = self.request("initialize", params)["capabilities"]
        self.encoding = self.capabilities["positionEncoding"]
        self.notify("initialized", {})
        return self

    def load(self, source):
        """Writes a project as `tests.support.project` spells it, and opens its main.fg."""
        for name, marked in split_files(source).items():
            self.texts[name] = ""
            for index, piece in enumerate(MARK.split(marked)):
                if index % 2:
                    self.marks[piece] = (name, len(self.texts[name]))
                else:
                    self.texts[name] += piece
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(self.texts[name].encode())
        self.open("main.fg", self.texts["main.fg"])
        return self

    def document(self, name="main.fg"):
        return {"uri": name if ":" in name else (self.folder / name).as_uri()}

    def open(self, name, text):
        self.texts[name] = text
        self.notify(
            "textDocument/didOpen",
            {"textDocument": {**self.document(name), "languageId": "forge", "version": 0, "text": text}},
        )

    def edit(self, start, end, new, name="main.fg"):
        """The offsets count characters."""
        text, self._last_id = self.texts[name], self._last_id + 1
        change = {"range": {"start": self.position(text, start), "end": self.position(text, end)}, "text": new}
        self.texts[name] = text[:start] + new + text[end:]
        document = {**self.document(name), "version": self._last_id}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [change]})

    def replace(self, old, new, name="main.fg"):
        start = self.texts[name].index(old)
        self.edit(start, start + len(old), new, name)

    def position(self, text, offset):
        lines, (codec, width) = LINE_END.split(text[:offset]), UNITS[self.encoding]
        return {"line": len(lines) - 1, "character": len(lines[-1].encode(codec, "surrogatepass")) // width}

    def at(self, mark="cursor"):
        name, offset = self.marks[mark]
        return {"textDocument": self.document(name), "position": self.position(self.texts[name], offset)}

    def ask(self, feature, mark="cursor", **more):
        return self.request(f"textDocument/{feature}", {**self.at(mark), **more})

    def about(self, feature, name="main.fg", **more):
        return self.request(f"textDocument/{feature}", {"textDocument": self.document(name), **more})

    def mark_of(self, location):
        places = {mark: self.at(mark) for mark in self.marks}
        wanted = {"textDocument": {"uri": location["uri"]}, "position": location["range"]["start"]}
        return next((mark for mark, place in places.items() if place == wanted), location)

    def request(self, method, params=None):
        return self.answer_to(self.send_request(method, params))

    def send_request(self, method, params=None):
        self._last_id += 1
        self.send({"id": self._last_id, "method": method, **({} if params is None else {"params": params})})
        return self._last_id

    def answer_to(self, request_id):
        while request_id not in self._answers:
            self._take()
        answer = self._answers.pop(request_id)
        if "error" in answer:
            raise ServerError(answer["error"])
        return answer["result"]

    def wait_for(self, method, matching=lambda params: True):
        """The params of the first such message from the server, which is then forgotten."""
        while not (found := [one for one in self.heard if one["method"] == method and matching(one.get("params"))]):
            self._take()
        self.heard.remove(found[0])
        return found[0].get("params")

    def notify(self, method, params=None):
        self.send({"method": method, **({} if params is None else {"params": params})})

    def send(self, message):
        self.send_bytes(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def send_bytes(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read().decode()

    def stop(self):
        self.process.kill()
        self.process.wait()
        self._log.close()

    def _take(self):
        message = self._inbox.get(timeout=TIMEOUT)
        assert message is not None, f"the server exited: {self.log}"
        if "method" not in message:
            self._answers[message["id"]] = message
            return
        self.heard.append(message)
        if "id" in message:
            is_settings = message["method"] == "workspace/configuration"
            self.send({"id": message["id"], "result": [self.settings] if is_settings else None})

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.lower().startswith(b"content-length:"):
                length = int(line.split(b":")[1])
            elif line == b"\r\n":
                self._inbox.put(json.loads(self.process.stdout.read(length)))
        self._inbox.put(None)
