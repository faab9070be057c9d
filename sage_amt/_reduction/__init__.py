"""Morse reductions of boundary sources."""
