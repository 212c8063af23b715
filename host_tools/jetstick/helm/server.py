"""Serves the page on loopback, to that page alone."""

import json
import os
import re
import socketserver
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any

from jetstick.errors import InputError, JetstickError
from jetstick.helm.session import Session
from jetstick.helm.view import Envelopes, scene

LOOPBACK = "127.0.0.1"
MOST_BODY_BYTES = 1024
_TELLING_S = 3.0
_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Server(socketserver.ThreadingTCPServer):
    """Takes its port at once, so that a busy one is reported before a slow target starts."""

    daemon_threads = True
    request_queue_size = 32
    allow_reuse_address = os.name != "nt"  # on Windows it would let two programs share the port

    def __init__(self, port: int) -> None:
        if not 0 <= port <= 65535:
            raise InputError(f"--port: must be from 0 to 65535, not {port}")
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            raise InputError(f"--port {port}: {error.strerror}; leave --port out for a free one") from None
        self.port = self.server_address[1]
        self.url = f"http://{LOOPBACK}:{self.port}/"
        self.hosts = {f"{name}:{self.port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
        self.files = {f"/{path.name}": path for path in _STATIC.iterdir() if path.suffix in _TYPES}
        self.files["/"] = self.files["/index.html"]
        self.failure: str | None = None  # why the bench has stopped
        self.told = threading.Event()

    @contextmanager
    def serving(self, session: Session) -> Iterator[None]:
        """Serves until the block ends. If it fails, the page gets a moment to hear why."""
        self.session, self.envelopes = session, Envelopes(session.boat)
        self.scene = scene(session.boat, session.target.name)
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield
        except (JetstickError, OSError) as error:
            self.failure = str(error)
            self.told.wait(_TELLING_S)
            raise
        finally:
            self.shutdown()

    def state(self) -> dict[str, Any]:
        state = self.session.state
        now = state["controller"]
        envelope = self.envelopes.at(now["demand"]["yaw_nm"], now["arm_m"])
        return state | {
            "settings": self.session.panel.settings,
            "envelope": envelope,
            "failure": self.failure,
        }

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a closed tab is no news
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    timeout = 10
    disable_nagle_algorithm = True

    def do_GET(self) -> None:
        path, runs = self.path.partition("?")[0], self.server.session.runs
        trace = re.fullmatch(r"/trace/([1-9][0-9]{0,8})", path)
        if self._is_foreign(linked=path == "/"):
            self._refuse(403, f"open {self.server.url}")
        elif file := self.server.files.get(path):
            self._send(200, _TYPES[file.suffix], file.read_bytes())
        elif path == "/scene":
            self._send_json(self.server.scene)
        elif path == "/state":
            self._send_state()
        elif trace and int(trace[1]) <= len(runs):
            self._stream(200, "text/csv", *runs[int(trace[1]) - 1].so_far())
        else:
            self._refuse(404, "no such page")

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not re.fullmatch("[0-9]{1,18}", length):
            return self._refuse(411, "a message needs a Content-Length")
        if int(length) > MOST_BODY_BYTES:
            return self._refuse(413, f"a message has at most {MOST_BODY_BYTES} bytes")
        body = self.rfile.read(int(length))  # before any refusal, which unread bytes could cut short
        if self._is_foreign():
            return self._refuse(403, f"open {self.server.url}")
        if self.path != "/controls":
            return self._refuse(404, "no such page")
        if self.headers.get_content_type() != "application/json":  # which no other site's form can send
            return self._refuse(415, "a message is application/json")
        try:
            self.server.session.panel.apply(json.loads(body))
        except (ValueError, RecursionError):
            return self._refuse(400, "not valid JSON")
        except InputError as error:
            return self._refuse(400, str(error))
        self._send_state()

    def _is_foreign(self, linked: bool = False) -> bool:
        """Another site can point its own name at loopback, but the browser then gives that name as Host."""
        hosts = [host.lower() for host in self.headers.get_all("Host", [])]
        if len(hosts) != 1 or hosts[0] not in self.server.hosts:
            return True
        if any(origin != f"http://{hosts[0]}" for origin in self.headers.get_all("Origin", [])):
            return True
        return not linked and self.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")

    def _refuse(self, status: int, why: str) -> None:
        self.close_connection = True  # or an unread body would be taken for the next request
        self._send(status, "text/plain", f"Refused: {why}\n".encode(errors="replace"))

    def _send_state(self) -> None:
        state = self.server.state()
        self._send_json(state)
        if state["failure"]:
            self.server.told.set()

    def _send_json(self, data: object) -> None:
        self._send(200, "application/json", json.dumps(data, separators=(",", ":")).encode())

    def _send(self, status: int, kind: str, body: bytes) -> None:
        self._stream(status, kind, len(body), [body])

    def _stream(self, status: int, kind: str, size: int, chunks: Iterable[bytes]) -> None:
        self.send_response(status)
        own = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(size)}
        if self.close_connection:
            own["Connection"] = "close"
        for name, value in (_HEADERS | own).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.writelines(chunks)

    def log_message(self, format: str, *args: Any) -> None:
        """The page asks thirty times a second."""
