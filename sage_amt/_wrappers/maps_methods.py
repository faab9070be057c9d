"""The methods by which a wrapper gives its reduction and the maps built on it."""

from __future__ import annotations

from typing import Any


class MapMethods:
    def reduction(self: Any, base_ring: Any = None, **options: Any) -> Any:
        """Return a homotopy equivalence with a small complex."""
        from .._maps.reduction import Reduction

        return Reduction(self._frozen(), base_ring, **options)
