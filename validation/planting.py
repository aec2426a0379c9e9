"""Making one native function wrong on purpose."""

import sys
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from functools import partial, wraps
from importlib import import_module

import numpy as np
import pandas as pd

from pyactuar.compat._declare import FUNCTIONS
from validation.public_names import declared_functions


@contextmanager
def planted(name, spoil):
    """Pass the results of a declared function, or of a public native one, through ``spoil``."""
    package, _, own = name.partition(".")
    declared_functions()
    if name in FUNCTIONS:
        original = FUNCTIONS[name].native
        homes = [(vars(FUNCTIONS[name]), "native")]
    else:
        original = getattr(import_module(f"pyactuar.{package}"), own)
        modules = [
            vars(module) for key, module in sys.modules.items() if key.startswith("pyactuar")
        ]
        homes = [
            (names, key) for names in modules for key, item in names.items() if item is original
        ]

    @wraps(original)
    def wrong(*args, **kwargs):
        return spoil(original(*args, **kwargs))

    for names, key in homes:
        names[key] = wrong
    try:
        yield
    finally:
        for names, key in homes:
            names[key] = original


def scaled(value, factor):
    """A copy of any result with its numbers multiplied.

    Counts inside a larger result stay as they are, unless it holds nothing else to change.
    """
    if isinstance(value, str):
        return value + "?"
    changed = []
    result = _scaled(value, factor, "fc", changed)
    return result if changed else _scaled(value, factor, "iu", changed)


def _scaled(value, factor, kinds, changed):
    again = partial(_scaled, factor=factor, kinds=kinds, changed=changed)
    if isinstance(value, int | float | np.number | np.ndarray | pd.Series):
        if np.asarray(value).dtype.kind not in kinds or not np.size(value):
            return value
        changed.append(value)
        return value * factor
    if isinstance(value, pd.DataFrame):
        return value.apply(again)
    if isinstance(value, dict):
        return {key: again(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        rebuild = getattr(value, "_make", type(value))
        return rebuild(map(again, value))
    if is_dataclass(value) and not isinstance(value, type):
        copy = object.__new__(type(value))
        vars(copy).update(vars(value))
        for field in fields(value):
            vars(copy)[field.name] = again(getattr(value, field.name))
        return copy
    if callable(value) and not isinstance(value, type):
        changed.append(value)
        return lambda *args, **kwargs: again(value(*args, **kwargs))
    return value
