"""A receiver of callbacks, on loopback."""

import queue
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Receiver(ThreadingHTTPServer):
    """Answers each call with the next of `statuses`, and keeps it waiting while there is none."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/plans"
        self.calls, self.statuses = queue.Queue(), queue.Queue()
        self.called_at = []

    def will_answer(self, *statuses):
        for status in statuses:
            self.statuses.put(status)

    def handle_error(self, *_):
        """A sender that gave up has closed its end."""


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        self.server.calls.put((self.path, dict(self.headers), body))
        self.server.called_at.append(time.monotonic())
        status = self.server.statuses.get()
        self.send_response(status)
        if status == 429:
            self.send_header("Retry-After", "1")
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass
