"""Start the product as its users do, on a free loopback port; and find a Chromium. The tests use this too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

ROOT = Path(__file__).parents[1]
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def chromium() -> str | None:
    """The headless shell comes first: it draws the same page, and spends nothing on the window around it."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("LASSALAB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command: Sequence[object], cwd: Path = ROOT, **environment: str) -> Iterator[psutil.Popen]:
    process = psutil.Popen(
        [str(part) for part in command], cwd=cwd, env=os.environ | environment, stdout=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            for member in [process, *process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


@contextmanager
def serving(
    *command: object, cwd: Path = ROOT, prefix: str = "/", **environment: str
) -> Iterator[tuple[str, psutil.Popen]]:
    """Yields the address and the process. `{port}` in the command is filled in."""
    port = free_port()
    filled = [str(part).format(port=port) for part in command or (sys.executable, "app.py", "--port", "{port}")]
    address = f"http://127.0.0.1:{port}{prefix}"
    with TemporaryDirectory() as cache, running(filled, cwd, LASSALAB_CACHE=cache, **environment) as process:
        for _ in range(3000):
            try:
                urllib.request.urlopen(address, timeout=30).close()
                break
            except OSError:
                assert process.poll() is None, "The server stopped."
                time.sleep(0.02)
        yield address, process
