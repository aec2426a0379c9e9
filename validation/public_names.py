"""Everything that the package offers, by the names that checks use."""

import inspect
import re
import sys
from collections import defaultdict
from functools import cache
from importlib import import_module

from pyactuar import compat
from pyactuar.compat._declare import FUNCTIONS
from pyactuar.io._models import SUBJECTS

COMPAT_PACKAGES = [name for name in compat.__all__ if inspect.ismodule(getattr(compat, name))]

# These hand back what was given, or lay out numbers that other methods compute.
COMPUTE_NOTHING = {"dim", "feasible", "nodes", "params", "estimated", "summary", "to_frame"}
COMPUTE_NOTHING |= {"labels", "notes"}  # words


def native_objects():
    """Each under its own package, though another may offer it too."""
    found = exports({package: import_module(f"pyactuar.{package}") for package in SUBJECTS})
    return {k: v for k, v in found.items() if v.__module__.split(".")[1] == k.partition(".")[0]}


@cache
def native_methods():
    """Each definition of a public method or property, with the public classes that inherit it."""
    heirs = defaultdict(list)
    for name, item in native_objects().items():
        for key in dir(item) if inspect.isclass(item) else ():
            owner = next((base for base in item.__mro__ if key in vars(base)), None)
            if owner and owner.__module__.startswith("pyactuar") and _computes(owner, key):
                heirs[owner, key].append(name)
    return {
        f"{owner.__module__.split('.')[1]}.{owner.__name__}.{key}": (owner, key, classes)
        for (owner, key), classes in heirs.items()
    }


def function_behind(member):
    """What a method, class method or property runs."""
    holders = ("fget", "func", "__func__")
    return next((getattr(member, name) for name in holders if hasattr(member, name)), member)


@cache
def _computes(owner, key):
    function = function_behind(vars(owner)[key])
    if key.startswith(("_", "is_")) or key in COMPUTE_NOTHING or not inspect.isfunction(function):
        return False
    return "return " in inspect.getsource(function)  # or else it is abstract, or only refuses


def checks_of(method, checks):
    """The checks that cover a class with this method, and whose module uses its name."""
    _, key, classes = native_methods()[method]
    return [
        check
        for check in checks
        if set(classes) & set(check.covers) and key in _names_used(_module_of(check))
    ]


def _module_of(check):
    return getattr(check.body, "func", check.body).__module__


@cache
def _names_used(module):
    return set(re.findall(r'[."](\w+)', inspect.getsource(sys.modules[module])))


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
