"""Each module here is one table of the benchmark page: it has a ``TITLE`` and a list ``CASES``."""
