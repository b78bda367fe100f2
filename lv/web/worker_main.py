"""The worker's side of a job: the page names it, and gets pickled reports back."""

import importlib
import pickle
import time
from collections.abc import Iterator

from lv.errors import LvError
from lv.i18n import use_language
from lv.jobs import Progress

_REPORT_SECONDS = 0.08
_LISTEN_SECONDS = 0.003  # between pauses in which the helpers' answers can come in


def reports(request: bytes) -> Iterator[bytes]:
    """Run a job, yielding ("progress", Progress), and last ("done", result) or ("refused", why).

    An empty report only lets the worker read its messages.
    """
    language, target, arguments = pickle.loads(request)
    use_language(language)
    module, _dot, function = target.rpartition(".")
    try:
        job = getattr(importlib.import_module(module), function)(*arguments)
        reported, listened, progress = 0.0, 0.0, Progress(0.0)
        while True:
            progress, now = next(job) or Progress(progress.share), time.monotonic()
            if progress.partial is not None or now - reported > _REPORT_SECONDS:
                yield pickle.dumps(("progress", progress))
                reported = listened = time.monotonic()
            elif now - listened > _LISTEN_SECONDS:
                yield b""
                listened = time.monotonic()
    except StopIteration as done:
        yield pickle.dumps(("done", done.value))
    except LvError as error:
        yield pickle.dumps(("refused", str(error)))
