"""Run lv's own server on loopback, in a thread."""

import threading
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
