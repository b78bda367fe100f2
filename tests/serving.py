"""Run lv's own server on loopback, in a thread."""

import threading
import time
from contextlib import contextmanager

from lv.site import SiteServer


@contextmanager
def running(server):
    thread = threading.Thread(target=server.serve_forever, args=[0.02], daemon=True)
    thread.start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def serving(files, under=""):
    """Yield the address of these files, served under a sub-path such as "a/b/"."""
    with running(SiteServer("127.0.0.1", 0)) as server:
        server.publish({under + name: data for name, data in files.items()})
        yield server.url + under


@contextmanager
def stalling(files, after):
    """As `serving`, but the page stops arriving for a second after the first such bytes."""
    head, mark, tail = files["index.html"].partition(after)
    assert mark
    with running(SiteServer("127.0.0.1", 0)) as server:

        class Handler(server.RequestHandlerClass):
            def do_GET(self):
                if self.path != "/":
                    super().do_GET()
                    return
                self.send_response(200)
                self.send_header("Content-Type", "text/html; charset=utf-8")
                self.send_header("Content-Length", str(len(files["index.html"])))
                self.end_headers()
                self.wfile.write(head + mark)
                time.sleep(1)
                self.wfile.write(tail)

        server.RequestHandlerClass = Handler
        server.publish(files)
        yield server.url
