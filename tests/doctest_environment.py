"""The global names of the doctests: those of the Sage prompt, and ``sage_amt``."""

from importlib import import_module
from importlib.util import find_spec

import sage_amt  # noqa: F401

_MODULAR = "repl graphs modules flint pari linbox combinat groups plot"
for _name in ["sage.all"] if find_spec("sage.all") else [f"sage.all__sagemath_{x}" for x in _MODULAR.split()]:
    if find_spec(_name):
        globals().update({k: v for k, v in vars(import_module(_name)).items() if not k.startswith("_")})
