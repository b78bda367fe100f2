"""`python3 -m lv`."""

import sys

from lv.cli import main

sys.exit(main())
