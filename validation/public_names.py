"""Everything that the package offers, by the names that checks use."""

from importlib import import_module

from pyactuar import compat
from pyactuar.compat._declare import FUNCTIONS
from pyactuar.io._models import SUBJECTS

COMPAT_PACKAGES = ("actuar", "evd", "copula", "MASS", "stats")


def native_objects():
    return exports({package: import_module(f"pyactuar.{package}") for package in SUBJECTS})


def compat_objects():
    return exports({package: getattr(compat, package) for package in COMPAT_PACKAGES})


def exports(modules):
    return {
        f"{package}.{name}": getattr(module, name)
        for package, module in modules.items()
        for name in module.__all__
    }


def declared_functions():
    compat_objects()
    return FUNCTIONS
