"""The compiled inner loops. They know nothing of Sage."""

import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path


def _is_built(folder: Path) -> bool:
    return any((folder / f"base{suffix}").exists() for suffix in EXTENSION_SUFFIXES)


# After "pip install .", a Sage started in the checkout finds these sources first, and nothing compiled.
if not _is_built(Path(__file__).parent):
    _installed = [*filter(_is_built, (Path(entry, "sage_amt", "_kernel") for entry in sys.path))]
    if not _installed:
        raise ImportError("sage_amt is not compiled for this Python: install it as its README says")
    __path__.append(str(_installed[0]))
