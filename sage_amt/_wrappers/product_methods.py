"""The methods by which a wrapper gives its products."""

from __future__ import annotations

from typing import Any

from .._sage import ZZ


class ProductMethods:
    def cohomology_ring(self: Any, base_ring: Any = ZZ, **options: Any) -> Any:
        """Return the cohomology ring."""
        from .._products import cohomology_ring

        return cohomology_ring(self._frozen(), base_ring, **options)
