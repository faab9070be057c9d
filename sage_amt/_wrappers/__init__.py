"""The complexes that users hold: each has a source, and speaks in the degrees and cells of Sage."""
