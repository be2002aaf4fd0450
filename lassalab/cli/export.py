"""`lassalab brief`."""

import argparse
from pathlib import Path
from typing import Any

from lassalab import limits
from lassalab.cli.common import write_bytes
from lassalab.files import read_bytes
from lassalab.report.briefing import briefing_pdf
from lassalab.scenario.session import read_file


def register(commands: Any) -> None:
    parser = commands.add_parser("brief", help="write a two-page PDF briefing from a saved scenario file")
    parser.add_argument("file", metavar="SCENARIO_FILE", type=Path, help="saved from Share in the page")
    parser.add_argument("-o", "--output", metavar="FILE.pdf", type=Path, required=True)
    parser.set_defaults(run=brief)


def brief(options: argparse.Namespace) -> None:
    write_bytes(options.output, briefing_pdf(read_file(read_bytes(options.file, limits.SESSION_BYTES))))
