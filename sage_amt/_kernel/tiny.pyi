from typing import Any

Counted = tuple[int, tuple[int, ...]]  # a rank and some divisors

def diagonal(columns: Any, p: int) -> Counted | None: ...
