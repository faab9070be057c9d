"""The base class of a principal ideal domain."""

from typing import Any

from sage.structure.parent import Parent
from sage.version import version

Domain: Any = Parent
if version.startswith("9."):  # its polynomial rings and free modules go by the class, not by the category
    from sage.rings.ring import PrincipalIdealDomain

    Domain = PrincipalIdealDomain
