r"""
Exact homology by algebraic Morse theory
"""
