"""Homology groups and tables of them, as users see them."""
