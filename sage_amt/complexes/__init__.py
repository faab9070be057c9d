r"""
Families of complexes that are never stored
"""
