"""Checks of arguments. Every error names the argument, the value and what is allowed."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyactuar._core.tracing import Traced, as_array
from pyactuar._core.types import Array, Numbers

_NOT_NUMBERS = {
    "U": "it holds text",
    "S": "it holds text",
    "M": "it holds dates; give days from an origin, as in (dates - origin).dt.days",
    "m": "it holds durations; give them in one unit, as in delays.dt.days",
}


class NotNumbersError(ValueError):
    """Text, dates or the like, where numbers are needed."""


def as_floats(name: str, values: Any) -> Array:
    """Convert to floats. Missing values (None, pandas' NA, masked entries) become NaN."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if type(values) in (float, np.float64, Traced):
        return as_array(values, float)
    try:
        if hasattr(values, "_mask") and np.ma.isMaskedArray(values):  # np.ma is slow to load
            return np.ma.filled(values.astype(float), np.nan)
        if type(values) in (list, tuple) and len(values) <= 100:  # as R's c() takes a quantile
            values = [v.iloc[0] if hasattr(v, "_number") and len(v) == 1 else v for v in values]
        array = np.asarray(values)
        if array.dtype.kind == "O":
            import pandas as pd

            array = np.where(pd.isna(array), np.nan, array)
            if any(isinstance(item, str | bytes) for item in array.flat):
                raise TypeError("it holds text")
        elif array.dtype.kind not in "fiub":
            raise TypeError(_NOT_NUMBERS.get(array.dtype.kind, f"got {array.dtype}"))
        return array.astype(float)
    except (TypeError, ValueError) as error:
        raise NotNumbersError(f"{name} must be real numbers: {error}") from None


def require(name: str, values: Any, valid: Any, allowed: str) -> None:
    """Raise unless ``valid`` holds everywhere, giving the count and first position of failures."""
    valid = as_array(valid)
    if valid.all():
        return
    if valid.size == 1:
        raise ValueError(f"{name} must be {allowed}; got {np.asarray(values).flat[0]}")
    failures = np.argwhere(~valid)
    first = tuple(failures[0].tolist())
    raise ValueError(
        f"{name} must be {allowed}; {len(failures)} of {valid.size} values "
        f"{'is' if len(failures) == 1 else 'are'} not, the first at position "
        f"{first[0] if len(first) == 1 else first}: {np.broadcast_to(values, valid.shape)[first]}"
    )


@dataclass(frozen=True)
class Domain:
    """An interval of allowed values. ``closed`` is written as its brackets, such as ``"[)"``."""

    lower: float
    upper: float
    closed: str = "()"
    integer: bool = False
    words: str = ""

    def __str__(self) -> str:
        kind = "a whole number in" if self.integer else "in"
        interval = f"{self.closed[0]}{self.lower:g}, {self.upper:g}{self.closed[1]}"
        return self.words or f"{kind} {interval}"

    def contains(self, values: Numbers) -> Numbers:
        above = values >= self.lower if self.closed[0] == "[" else values > self.lower
        below = values <= self.upper if self.closed[1] == "]" else values < self.upper
        return above & below & (values == np.floor(values)) if self.integer else above & below

    def check(self, name: str, values: Any) -> Array:
        """The values as a float array, if all are allowed."""
        array = as_floats(name, values)
        if array.size > 2 and not self.integer:
            if self.contains(array.min()) and self.contains(array.max()):
                return array
        elif self.contains(array).all():
            return array
        require(name, array, self.contains(array), str(self))
        return array

    def scalar(self, name: str, value: Any) -> float:
        """The value as a float, if it is a single allowed number."""
        if type(value) in (float, int) and self.contains(value):
            return float(value)
        array = self.check(name, value)
        if array.size != 1:
            raise ValueError(f"{name} must be a single number; got {array.size} values")
        return array.item()


NUMBER = Domain(-np.inf, np.inf, "[]", words="a number, not missing")
REAL = Domain(-np.inf, np.inf, words="finite")
POSITIVE = Domain(0, np.inf, words="positive and finite")
NON_NEGATIVE = Domain(0, np.inf, "[)", words="non-negative and finite")
PROBABILITY = Domain(0, 1, "[]")
OPEN_PROBABILITY = Domain(0, 1)
LOG_PROBABILITY = Domain(-np.inf, 0, "[]")
WHOLE = Domain(0, np.inf, "[)", integer=True, words="a whole number, 0 or more")
POSITIVE_WHOLE = Domain(1, np.inf, "[)", integer=True, words="a whole number, 1 or more")


def as_sample(name: str, values: Any, domain: Domain = REAL, min_size: int = 1) -> Array:
    """One column of observations. Nothing is dropped: any unusable value is an error."""
    sample = as_floats(name, values)
    if sample.ndim == 2 and sample.shape[1] == 1:
        sample = sample[:, 0]
    if sample.ndim > 1:
        raise ValueError(f"{name} must be one column of values; got shape {sample.shape}")
    sample = np.atleast_1d(sample)
    if sample.size < min_size:
        state = "is empty" if sample.size == 0 else f"has {sample.size} value(s)"
        raise ValueError(f"{name} {state}; at least {min_size} needed")
    return domain.check(name, REAL.check(name, sample))


def choose(name: str, value: Any, options: Collection[str]) -> str:
    """The value, if it is one of the options."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")
    return value
