"""A relay in front of the test database, which can be made to hold back all that passes."""

import contextlib
import socket
import threading


class Relay:
    def __init__(self, host, port):
        self._target, self._listener = (host, port), socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.port, self.flowing = self._listener.getsockname()[1], threading.Event()
        self.flowing.set()

    def _pump(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                self.flowing.wait()
                sink.sendall(data)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(self._target)
                self._sockets += ends
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._pump, args=pair, daemon=True).start()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.flowing.set()
        for each in self._sockets:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
