"""Packages whose parts load when a name is first used, so that a short script starts quickly."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_exports(package: str, *parts: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's ``__getattr__`` and ``__dir__``. List the cheapest parts first."""

    def names() -> list[str]:
        return sorted(name for part in parts for name in import_module(f"{package}.{part}").__all__)

    def find(name: str) -> Any:
        if name == "__all__":
            return names()
        for part in () if name.startswith("_") else parts:
            module = import_module(f"{package}.{part}")
            if name in module.__all__:
                setattr(sys.modules[package], name, getattr(module, name))
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, names
