"""R's ways of treating arguments."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, NUMBER, as_floats, choose
from pyactuar._core.types import Array
from pyactuar._numerics.tabulation import BLOCK

_NEARLY = 1e-7
_NUMBERS = (int, float, np.integer)


class UnsupportedArgumentError(NotImplementedError, ValueError):
    """An argument that R accepts and the native function does not.

    Examples
    --------
    >>> from pyactuar.compat import UnsupportedArgumentError, actuar
    >>> try:
    ...     actuar.qinvgauss(0.5, mean=1, echo=True)
    ... except UnsupportedArgumentError:
    ...     print("leave out echo")
    leave out echo
    """


def refuse(function: str, **arguments: Any) -> None:
    """Raise if any of these R arguments was given, that is, is neither None nor False."""
    given = [name for name, value in arguments.items() if value is not None and value is not False]
    if given:
        raise UnsupportedArgumentError(
            f"{function}: {', '.join(given)} is not supported natively; "
            'leave it out, or call inside pyactuar.backend("r")'
        )


def call_method(generic: str, target: Any, /, *args: Any, **kwargs: Any) -> Any:
    """Dispatch as R does: run the object's ``_r_<generic>`` method."""
    method = getattr(target, f"_r_{generic}", None)
    if method is None:
        raise TypeError(f"{generic} has no method for a {type(target).__name__}")
    return method(*args, **kwargs)


def match_arg(name: str, value: Any, options: Sequence[str]) -> str:
    """Choose an option by its full name or an unambiguous beginning, as R does."""
    matches = [option for option in options if isinstance(value, str) and option.startswith(value)]
    return matches[0] if len(matches) == 1 else choose(name, value, options)


def recycle(length: int | None = None, /, **vectors: Any) -> list[Array]:
    """Repeat vectors to one length, by default the longest. Scalars stay scalars."""
    arrays = [as_floats(name, values) for name, values in vectors.items()]
    sizes = [array.size for array in arrays]
    if length is None:
        length = max(sizes) if min(sizes) else 0
    return [
        array if array.ndim == 0 else _repeat(array.ravel(order="F"), length) for array in arrays
    ]


def single_numbers(values: Mapping[str, Any]) -> dict[str, float]:
    """Each as a float. As in R, a vector of one is a number."""
    return {name: NUMBER.scalar(name, value) for name, value in values.items()}


def with_attributes(result: Array, arguments: list[Any]) -> Any:
    """Keep the names or dimensions of the first argument as long as the result, as R does.

    Unlike R's, a plain number does not count: a lone named one then gives a result that serves as
    a number, which an array of one does not.
    """
    pandas = sys.modules.get("pandas")
    for argument in arguments:
        if isinstance(argument, (int, float)) or np.size(argument) != result.size:
            continue
        if np.ndim(argument) > 1:
            return result.reshape(np.shape(argument), order="F")
        if (
            pandas
            and isinstance(argument, pandas.Series)
            and argument.index.inferred_type == "string"
        ):
            from pyactuar.compat._named import NamedVector

            return NamedVector(result, argument.index, copy=False)
        break
    return result


def draw_count(n: Any) -> int:
    """The number of draws that a sampler's ``n`` asks for: its length, if it is a vector."""
    if type(n) is np.ndarray and n.size == 1:
        n = n.item()
    if isinstance(n, _NUMBERS) and 0 <= n < np.inf:
        return int(n)
    return int(NON_NEGATIVE.scalar("n", n)) if np.size(n) == 1 else int(np.size(n))


def to_whole(name: str, numbers: Array, rule: str) -> Array:
    """Round what is nearly whole, by the rule of R's ``"d"`` or ``"p"``; or ``"round"`` all."""
    if isinstance(numbers, float) and numbers.is_integer():
        return numbers
    blocks = np.array_split(numbers, numbers.size // BLOCK) if numbers.size > BLOCK else [numbers]
    if all((np.rint(block) == block).all() for block in blocks):
        return numbers
    nearest = np.rint(numbers)
    gap = abs(nearest - numbers)
    if rule == "p":
        apart = (gap > _NEARLY) | (numbers < 0)
    else:
        apart = gap > (np.inf if rule == "round" else _NEARLY * np.maximum(abs(numbers), 1))
    if name == "x" and apart.any():
        warn(f"non-integer x = {np.asarray(numbers)[apart][0]:f}")
    return np.where(apart | np.isnan(numbers), numbers, nearest)


def warn(message: str) -> None:
    """Give R's warning, attributed to the first caller outside this package."""
    import inspect

    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("pyactuar."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def _repeat(vector: Array, length: int) -> Array:
    if vector.size == length:
        return vector
    return np.resize(vector, length) if vector.size else np.full(length, np.nan)
