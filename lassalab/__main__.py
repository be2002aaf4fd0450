import sys

from lassalab.cli import main

sys.exit(main())
