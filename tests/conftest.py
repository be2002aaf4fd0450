import os

import pytest


def need(found, reason):
    """Skip where a tool is missing, except in CI, where that is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return found
