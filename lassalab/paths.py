"""Where the page and its data files are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
SITE = _PACKAGE / "_site" if (_PACKAGE / "_site" / "app.py").exists() else _PACKAGE.parent
