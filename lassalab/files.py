"""Reading a user's file, with a plain message when that fails."""

from pathlib import Path

from lassalab.errors import InputError


def read_bytes(path: Path, most: int) -> bytes:
    """At most one byte more than `most`, so that the caller can refuse a huge file at once."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
