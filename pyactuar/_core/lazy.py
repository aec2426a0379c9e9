"""Names that load on first use: to start quickly, and to reach a later package."""

import re
import sys
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any


def lazy_exports(package: str, *parts: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's ``__getattr__`` and ``__dir__``. List the cheapest parts first."""

    def names() -> list[str]:
        return sorted(name for part in parts for name in import_module(f"{package}.{part}").__all__)

    def find(name: str) -> Any:
        if name == "__all__":
            return names()
        for part in () if name.startswith("_") else _likely_homes(package, parts, name):
            module = import_module(f"{package}.{part}")
            if name in module.__all__:
                setattr(sys.modules[package], name, getattr(module, name))
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find, names


@lru_cache(maxsize=256)
def _likely_homes(package: str, parts: tuple[str, ...], name: str) -> list[str]:
    """The parts that mention a name, first the one that seems to define it.

    Reading a part's source is far cheaper than loading it, with SciPy or pandas behind it.
    """
    folder = Path(sys.modules[package].__path__[0])
    definition = re.compile(rf"^(def |class |(\w+, )*){re.escape(name)}(\(|(, \w+)* = )", re.M)
    homes: list[str] = []
    for position, part in enumerate(parts):
        path = part.replace(".", "/")
        files = (*folder.glob(f"{path}.py"), *folder.glob(f"{path}/**/*.py"))
        source = "\n".join(file.read_text("utf-8") for file in files)
        if name in source and definition.search(source):
            return [part, *homes, *parts[position + 1 :]]
        if name in source or not files:  # a bundled program may have no sources
            homes.append(part)
    return homes


def later(path: str) -> Any:
    """A name from a later package, as in ``later("fitting.fit")``.

    This is the one way up the layers. It is for convenience methods such as ``Gamma.fit``, which
    only hand over to the package that does the work.
    """
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"pyactuar.{module}"), name)


def moved_to(home: str, *names: str) -> Callable[[str], Any]:
    """The ``__getattr__`` of a package that still offers these names of a later one."""

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(name)
        return later(f"{home}.{name}")

    return find
