"""Boundary sources: complexes as the reduction sees them."""
