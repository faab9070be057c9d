"""Reductions as Sage morphisms, induced maps and the long exact sequence of a pair."""
