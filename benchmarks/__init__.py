"""Benchmarks against other programs: ``python -m benchmarks --help``, and ``doc/benchmarks.rst``."""
