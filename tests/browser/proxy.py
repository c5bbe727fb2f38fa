"""A reverse proxy on loopback. It can go offline, or mark requests as forwarded and strip cookies, as some hosts do."""

import contextlib
import re
import select
import socket
import socketserver
import threading


def _without_cookies(data):
    data = re.sub(rb"(?i)\r\ncookie:[^\r]*", b"", data)
    return data.replace(b"\r\n", b"\r\nX-Forwarded-For: 192.0.2.1\r\n", 1)


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.server.target)) as app:
            while not self.server.offline:
                for source in select.select([self.request, app], [], [], 0.1)[0]:
                    if not (data := source.recv(1 << 16)):
                        return
                    if self.server.strip_cookies and data.startswith(b"GET "):
                        data = _without_cookies(data)
                    (self.request if source is app else app).sendall(data)


class Proxy(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 50

    def __init__(self, target, strip_cookies=False):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.target, self.url = target, f"http://127.0.0.1:{self.server_address[1]}"
        self.strip_cookies, self.offline = strip_cookies, False
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
