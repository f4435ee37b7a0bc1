"""What `ask`, `prompt`, `agent` and `watch` do."""

from __future__ import annotations

import os
from collections.abc import Callable

from forge_interpreter.runtime.display import display
from forge_interpreter.runtime.errors import UNSUPPORTED, ForgeError
from forge_interpreter.runtime.tasks import current
from forge_interpreter.runtime.values import Value
from forge_interpreter.stdlib.support.failures import Reporting, failed
from forge_interpreter.stdlib.support.policy import AI, READ, policy, real_path

DEFAULT_AI_URL = "https://api.openai.com/v1/chat/completions"
DEFAULT_AI_MODEL = "gpt-4o-mini"
MAX_TOKENS = 1000
AI_TIMEOUT_SECONDS = 120
_WATCH_SLICE_MS = 50


def ask(question: Value) -> str:
    return _chat("ask", {"user": question})


def prompt(name: str, entries: dict[str, Value]) -> str:
    return _chat(name, {role: entries[role] for role in ("system", "user") if role in entries})


def agent(name: str, entries: dict[str, Value]) -> Value:
    raise ForgeError(UNSUPPORTED, f"the agent '{name}' can be declared, but not called", "use `ask` or a `prompt`")


def _chat(operation: str, messages: dict[str, Value]) -> str:
    from forge_interpreter.stdlib.support.http_client import send
    from forge_interpreter.stdlib.support.http_request import Request
    from forge_interpreter.stdlib.support.json_text import parse_json_or

    policy().require(AI, operation)
    key = os.environ.get("FORGE_AI_KEY") or os.environ.get("OPENAI_API_KEY")
    if not key:
        raise failed(operation, "there is no API key; set FORGE_AI_KEY or OPENAI_API_KEY")
    body = {
        "model": os.environ.get("FORGE_AI_MODEL") or DEFAULT_AI_MODEL,
        "messages": [{"role": role, "content": display(text)} for role, text in messages.items()],
        "max_tokens": MAX_TOKENS,
    }
    options = {"body": body, "auth": key, "timeout": AI_TIMEOUT_SECONDS}
    # The grant of `ai` covers the provider's host, whatever `net` allows.
    answer = send(Request(operation, "POST", os.environ.get("FORGE_AI_URL") or DEFAULT_AI_URL, options), None)
    match parse_json_or(answer.text, None):
        case {"choices": [{"message": {"content": str(content)}}, *_]}:
            return content
        case {"error": {"message": str(reason)} | str(reason)}:
            raise failed(operation, f"HTTP {answer.status}: {reason}")
    raise failed(operation, f"HTTP {answer.status}, with no answer in the body")


def watch(path: str, on_change: Callable[[], object]) -> None:
    """Calls `on_change` after each change to a file, or to anything in a folder, until its task is cancelled."""
    target = real_path(path)
    policy().require_path(READ, target, path)
    before = _fingerprint(target)
    import watchfiles

    # A file is watched through its folder: editors save by replacing it, and it need not exist yet.
    is_folder = os.path.isdir(target)
    batches = watchfiles.watch(
        target if is_folder else os.path.dirname(target),
        watch_filter=lambda _, changed: is_folder or changed == target,
        recursive=is_folder,
        rust_timeout=_WATCH_SLICE_MS,
        yield_on_timeout=True,  # so that a cancellation can arrive
        ignore_permission_denied=True,
    )
    with Reporting("watch", path):
        changed = bool(next(batches)) or _fingerprint(target) != before  # also while the watcher was starting
    while True:
        if changed:
            on_change()
            current().program.flush()
        with Reporting("watch", path):
            changed = bool(next(batches))


def _fingerprint(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
