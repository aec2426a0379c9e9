"""``set.seed`` and ``sample``."""

import sys
from typing import Any

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, Domain, as_sample
from pyactuar._core.types import Array, Rng
from pyactuar.compat._conventions import UnsupportedArgumentError, match_arg
from pyactuar.compat._declare import r_function
from pyactuar.compat._random import Stream, current_stream
from pyactuar.compat._random._uniforms import FEW
from pyactuar.compat._seeded import Seeded

__all__ = ["sample", "sample_int", "set_seed"]

_SCALARS = (int, float, str)
_SEEDS = Domain(-(2**31), 2**31)
_POPULATIONS = Domain(0, 4.5e15, "[]")


def set_seed(
    seed: Any,
    kind: str | None = None,
    normal_kind: str | None = None,
    sample_kind: str | None = None,
) -> None:
    """Start R's stream of random numbers, as R's ``set.seed`` does.

    From then on, a compat sampler that is given no ``rng`` returns the numbers that R would draw.
    One that cannot gives a warning. Native functions never use this stream.

    Parameters
    ----------
    seed
        A number, whose fraction is dropped. None ends the seeding.
    kind, normal_kind
        Only R's defaults, ``"Mersenne-Twister"`` and ``"Inversion"``.
    sample_kind
        ``"Rounding"`` gives the :func:`sample` of R before 3.6, and ``"Rejection"`` today's. As in
        R, the choice holds for later seeds too.

    Returns
    -------
    None

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> from pyactuar.compat.stats import set_seed
    >>> set_seed(2)
    >>> stats.runif(3).round(7)
    array([0.1848823, 0.702374 , 0.5733263])
    >>> set_seed(None)
    """
    for name, given, usual in (
        ("kind", kind, "Mersenne-Twister"),
        ("normal_kind", normal_kind, "Inversion"),
    ):
        if given not in (None, "default") and not (given and usual.startswith(given)):
            raise UnsupportedArgumentError(f"set_seed: {name} can only be {usual!r}; got {given!r}")
    rounding = getattr(Seeded.stream, "rounding", False)
    if sample_kind is not None:
        options = ("Rounding", "Rejection", "default")
        rounding = match_arg("sample_kind", sample_kind, options) == "Rounding"
    if seed is None:
        Seeded.stream = None
    else:
        Seeded.stream = Stream.from_seed(int(_SEEDS.scalar("seed", seed)), rounding)


@r_function("stats", r="base::sample", kind="sampler", shape="vector")
def sample(
    x: Any, size: Any = None, replace: bool = False, prob: Any = None, *, rng: Rng = None
) -> Any:
    """Values of ``x`` in random order, as R's ``sample``.

    Parameters
    ----------
    x
        The values. As in R, one number n of at least 1 stands for 1, ..., n; a Series keeps its
        labels; and a frame gives columns.
    size
        How many to draw; by default all.
    replace
        Whether a value may come again.
    prob
        A weight for each value.
    rng
        A seed or generator, in place of the stream of :func:`set_seed`.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> from pyactuar.compat.stats import sample, set_seed
    >>> set_seed(42)
    >>> sample(10, 4)
    array([ 1,  5, 10,  8])
    >>> set_seed(None)
    """
    if type(x) is int and x >= 1:
        return _positions(x, size, replace, prob, rng) + 1
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(x, pandas.DataFrame) and not x.attrs.get("r_matrix"):
        return x.iloc[:, _positions(x.shape[1], size, replace, prob, rng)]
    values = _as_vector(x)
    if values.size == 1 and values.dtype.kind in "iuf" and 1 <= values[0] < np.inf:
        return _positions(values.item(), size, replace, prob, rng) + 1
    positions = _positions(values.size, size, replace, prob, rng)
    if pandas and isinstance(x, pandas.Series) and x.index.inferred_type == "string":
        return x.iloc[positions]
    return values[positions]


@r_function("stats", r="base::sample.int", kind="sampler", shape="vector")
def sample_int(
    n: Any,
    size: Any = None,
    replace: bool = False,
    prob: Any = None,
    useHash: bool | None = None,
    *,
    rng: Rng = None,
) -> Array:
    """Numbers from 1 to ``n``, as R's ``sample.int``. Subtract 1 to use them in brackets.

    Parameters
    ----------
    n
        The largest number.
    size, replace, prob, rng
        As for :func:`sample`.
    useHash
        Whether to draw again after a repeat, as R does by default above ten million.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> from pyactuar.compat.stats import sample_int, set_seed
    >>> set_seed(42)
    >>> sample_int(6, 5, replace=True)
    array([1, 5, 1, 1, 2])
    >>> set_seed(None)
    """
    return _positions(n, size, replace, prob, rng, useHash) + 1


def _as_vector(x: Any) -> Array:
    if type(x) is np.ndarray and x.ndim == 1:
        return x
    if isinstance(x, range):
        return np.arange(x.start, x.stop, x.step)
    if isinstance(x, (list, tuple)) and x and type(x[0]) not in _SCALARS and np.ndim(x[0]):
        return np.fromiter(x, object, len(x))
    if isinstance(x, (dict, set)):
        raise ValueError(f"x must be a vector or a list; got a {type(x).__name__}")
    return np.asarray(x).ravel(order="F")


def _whole(name: str, value: Any) -> int:
    if type(value) is np.ndarray and value.size == 1:
        value = value.item()
    plain = type(value) in (int, np.int64) and 0 <= value < 2**31
    return int(value if plain else _POPULATIONS.scalar(name, value))


def _weights(prob: Any) -> Array:
    """A few plain numbers are checked more quickly without NumPy."""
    few = prob.tolist() if type(prob) is np.ndarray and 0 < prob.size <= FEW else prob
    is_plain = type(few) is list and {*map(type, few)} <= {int, float}
    if is_plain and few and min(few) >= 0 and sum(few) < 1e300:
        return np.array(few, float)
    return as_sample("prob", np.ravel(prob), NON_NEGATIVE)


def _positions(
    n: Any, size: Any, replace: bool, prob: Any, rng: Rng, hashed: bool | None = None
) -> Array:
    population = _whole("n", n)
    count = population if size is None else _whole("size", size)
    weights = None if prob is None else _weights(prob)
    if weights is not None and weights.size != population:
        raise ValueError(
            f"prob must have a weight for each of {population} values; got {weights.size}"
        )
    available = population if weights is None else np.count_nonzero(weights)
    if count > available and not (replace and available):
        raise ValueError(
            f"cannot draw {count} from {available} values"
            + " with a positive prob" * (weights is not None)
            + " unless replace is true" * bool(available)
        )
    if hashed and (replace or weights is not None or 2 * count > population):
        raise ValueError("useHash needs replace false, no prob, and size at most n / 2")
    if not count:
        return np.empty(0, np.int64)
    if stream := current_stream(rng):
        return stream.indices(population, count, bool(replace), weights, hashed)
    shares = None if weights is None else weights / weights.sum()
    return np.random.default_rng(rng).choice(population, count, bool(replace), shares)
