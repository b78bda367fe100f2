"""The worker's side of a job: the page names it, and gets pickled reports back."""

import importlib
import pickle
import time
from collections.abc import Iterator

from lv.errors import LvError
from lv.i18n import use_language
from lv.jobs import Progress

_REPORT_SECONDS = 0.08


def reports(request: bytes) -> Iterator[bytes]:
    """Run a job, yielding ("progress", Progress), and last ("done", result) or ("refused", why)."""
    language, target, arguments = pickle.loads(request)
    use_language(language)
    module, _dot, function = target.rpartition(".")
    try:
        job = getattr(importlib.import_module(module), function)(*arguments)
        reported, progress = 0.0, Progress(0.0)
        while True:
            progress = next(job) or Progress(progress.share)
            if progress.partial is not None or time.monotonic() - reported > _REPORT_SECONDS:
                yield pickle.dumps(("progress", progress))
                reported = time.monotonic()
    except StopIteration as done:
        yield pickle.dumps(("done", done.value))
    except LvError as error:
        yield pickle.dumps(("refused", str(error)))
