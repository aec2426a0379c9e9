"""Non-life actuarial methods, with R's names on top and evidence that the numbers agree."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyactuar.bridge import backend
    from pyactuar.validate import cross_check

__version__ = "0.1.0"
__all__ = ["__version__", "backend", "cross_check"]

_HOMES = {"backend": "bridge", "cross_check": "validate"}


def __getattr__(name: str) -> Any:
    """Load functions and subpackages on first use, so that importing stays cheap."""
    if name in _HOMES:
        return getattr(import_module(f"pyactuar.{_HOMES[name]}"), name)
    try:
        return import_module(f"pyactuar.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"pyactuar.{name}":
            raise
    raise AttributeError(f"module 'pyactuar' has no attribute {name!r}")
