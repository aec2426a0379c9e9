"""Making one native function wrong on purpose."""

import sys
from contextlib import contextmanager, nullcontext
from dataclasses import fields, is_dataclass
from functools import cached_property, partial, wraps
from importlib import import_module
from unittest.mock import patch

import numpy as np
import pandas as pd

from pyactuar.compat._declare import FUNCTIONS
from validation.public_names import declared_functions, function_behind, native_methods


def planted(name, spoil):
    """Pass the results of a declared or native function, or of a method, through ``spoil``."""
    return (_planted_method if name in native_methods() else _planted_function)(name, spoil)


def _spoiled(function, spoil):
    @wraps(function)
    def wrong(*args, **kwargs):
        return spoil(function(*args, **kwargs))

    return wrong


def _planted_method(name, spoil):
    owner, key, _ = native_methods()[name]
    member = vars(owner)[key]
    wrong = _spoiled(function_behind(member), spoil)
    if isinstance(member, property | cached_property):
        wrong = property(wrong)
    elif isinstance(member, classmethod | staticmethod):
        wrong = type(member)(wrong)
    return patch.object(owner, key, wrong)


@contextmanager
def _planted_function(name, spoil):
    package, _, own = name.partition(".")
    declared_functions()
    routing = nullcontext()
    if name in FUNCTIONS:
        original = FUNCTIONS[name].native
        homes = [(vars(FUNCTIONS[name]), "native")]
        if hasattr(original, "made_from"):  # which goes past its declaration unless it is routed
            routing = patch.dict(original.__globals__, chosen_route=lambda _: True)
    else:
        original = getattr(import_module(f"pyactuar.{package}"), own)
        modules = [
            vars(module) for key, module in sys.modules.items() if key.startswith("pyactuar")
        ]
        homes = [
            (names, key) for names in modules for key, item in names.items() if item is original
        ]

    for names, key in homes:
        names[key] = _spoiled(original, spoil)
    try:
        with routing:
            yield
    finally:
        for names, key in homes:
            names[key] = original


def scaled(value, factor):
    """A copy of any result with its numbers multiplied.

    Counts inside a larger result stay as they are, unless it holds nothing else to change. With no
    number at all, its flags are flipped or its words spoiled.
    """
    for kinds in ("fc", "iu", "b", "U"):
        changed = []
        result = _scaled(value, factor, kinds, changed)
        if changed:
            break
    return result


def _scaled(value, factor, kinds, changed):
    again = partial(_scaled, factor=factor, kinds=kinds, changed=changed)
    if isinstance(value, str | int | float | np.generic | np.ndarray | pd.Series):
        if np.asarray(value).dtype.kind not in kinds or not np.size(value):
            return value
        changed.append(value)
        return value + "?" if kinds == "U" else value ^ True if kinds == "b" else value * factor
    if isinstance(value, pd.DataFrame):
        return value.apply(again)
    if isinstance(value, dict):
        return {key: again(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        rebuild = getattr(value, "_make", type(value))
        return rebuild(map(again, value))
    if is_dataclass(value) and not isinstance(value, type):
        copy = object.__new__(type(value))
        for name, item in vars(value).items():  # what is cached must follow the new fields
            if not isinstance(getattr(type(value), name, None), cached_property):
                vars(copy)[name] = item
        for field in fields(value):
            vars(copy)[field.name] = again(getattr(value, field.name))
        return copy
    if callable(value) and not isinstance(value, type):
        changed.append(value)
        return lambda *args, **kwargs: again(value(*args, **kwargs))
    return value
