"""Coefficient rings: the one that Sage lacks, and arithmetic in the principal ones."""
