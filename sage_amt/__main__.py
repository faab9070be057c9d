"""``python -m sage_amt`` is the command ``sage-amt``."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
