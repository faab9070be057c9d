"""The version, which stands in the file ``VERSION`` of a checkout and in the metadata of an installation."""

from pathlib import Path

_root = Path(__file__).parent.parent
if (_root / "VERSION").is_file() and (_root / "setup.py").is_file():
    __version__ = (_root / "VERSION").read_text().strip()
else:
    from importlib.metadata import version

    __version__ = version("sage_amt")
