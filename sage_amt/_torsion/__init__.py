"""From a reduced complex to its homology: Smith forms, invariants and classes."""
