"""Limits on the work done inside one request, so that one visitor cannot stall a class."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lassalab import limits
from lassalab.deadline import OutOfTime, deadline
from lassalab.errors import InputError

_OWN_MODELS = threading.Semaphore(2)  # half of a worker's threads


class Busy(InputError):
    """Worth asking again in a moment."""


@contextmanager
def fair_share(own_model: bool) -> Iterator[None]:
    if own_model and not _OWN_MODELS.acquire(timeout=1):
        raise Busy("The server is busy with other visitors' own models. Try again in a moment.")
    try:
        with deadline(limits.REQUEST_SECONDS):
            yield
    except OutOfTime:
        raise InputError(
            f"This was stopped after {limits.REQUEST_SECONDS} seconds. Use a smaller model, "
            f"a shorter horizon or fewer ranges."
        ) from None
    finally:
        if own_model:
            _OWN_MODELS.release()
