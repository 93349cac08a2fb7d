"""A real SMTP server and a real HTTP server, on loopback."""

import email
import email.policy
import json
import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Mailbox:
    def __init__(self):
        self.port, self.messages, self.down = free_port(), [], False
        self.url = f"mailto://127.0.0.1:{self.port}?from=pileqa@example.org&to=qa@example.org"

    async def handle_DATA(self, server, session, envelope):
        if self.down:
            return "451 try again later"
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    @property
    def bodies(self):
        return [message.get_body(("plain", "html")).get_content() for message in self.messages]


@contextmanager
def mail_server():
    mailbox = Mailbox()
    controller = Controller(mailbox, hostname="127.0.0.1", port=mailbox.port)
    controller.start()
    yield mailbox
    controller.stop()


class Hook(ThreadingHTTPServer):
    """Keeps what it accepts. `before` runs on each request, ahead of the answer."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"127.0.0.1:{self.server_port}"
        self.url = f"json://{self.address}/secret-path"
        self.status, self.answer, self.before = 200, {"errcode": 0}, lambda: None
        self.received, self.paths = [], []

    @property
    def bodies(self):
        return [payload["message"] for payload in self.received]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        payload = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.before()
        if self.server.status == 200 and not any(self.server.answer.values()):
            self.server.received.append(payload)
            self.server.paths.append(self.path)
        with suppress(OSError):
            self.send_response(self.server.status)
            self.end_headers()
            self.wfile.write(json.dumps(self.server.answer).encode())

    def log_message(self, *_):
        pass


@contextmanager
def hook_server():
    with Hook() as hook:
        threading.Thread(target=hook.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        yield hook
        hook.shutdown()
