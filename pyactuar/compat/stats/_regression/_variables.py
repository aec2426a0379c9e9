"""The value of a variable in a formula, by a fixed set of functions."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NON_NEGATIVE, POSITIVE_WHOLE, REAL, Domain, as_floats
from pyactuar._core.types import Array
from pyactuar.compat._declare import python_name
from pyactuar.compat._formula import Tree, deparse, parts
from pyactuar.compat.stats._factors import as_factor, level_text, orthogonal_polynomials

CONSTANTS = {"pi": np.pi, "T": True, "F": False}
_BANDS = Domain(2, np.inf, "[)", integer=True, words="the boundaries, or a count of 2 or more")


class Columns(NamedTuple):
    """A matrix, with the endings of its coefficients' names."""

    values: Array
    endings: list[str]


def _numbers(value: Any) -> Array:
    if isinstance(value, pd.Categorical):
        raise ValueError("it needs numbers, and got text or a factor")
    return as_floats("it", value)


def _numeric(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: function(*map(_numbers, values))


def _flags(truth: Any, *operands: Any) -> pd.arrays.BooleanArray:
    """A condition is missing where an operand is."""
    truth = np.atleast_1d(np.asarray(truth, bool))
    missing = reduce(np.logical_or, [np.ravel(pd.isna(x)) for x in operands], np.zeros_like(truth))
    return pd.arrays.BooleanArray(truth, missing)


def _comparison(compare: Callable[..., Any]) -> Callable[..., Any]:
    def apply(left: Any, right: Any) -> Any:
        if not isinstance(left, pd.Categorical):
            return _flags(compare(_numbers(left), _numbers(right)), left, right)
        other = right if isinstance(right, pd.Categorical) else level_text(np.ravel(right).item())
        if compare in (operator.eq, operator.ne):
            return _flags(compare(np.asarray(left, "O"), np.asarray(other, "O")), left, right)
        return _flags(compare(left, other), left)

    return apply


def _logic(combine: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: combine(*(_flags(_numbers(v) != 0, v) for v in values))


def _is_in(x: Any, table: Any) -> Any:
    return _flags(as_factor(x).isin(as_factor(table).categories))


def _ifelse(test: Any, yes: Any, no: Any) -> Any:
    condition, branches = _numbers(test), [np.asarray(yes), np.asarray(no)]
    is_text = any(branch.dtype.kind in "OU" for branch in branches)
    chosen = np.where(condition != 0, *(b.astype("O" if is_text else float) for b in branches))
    chosen[np.isnan(condition)] = np.nan
    return as_factor(chosen) if is_text else chosen


def _factor(x: Any, levels: Any = None, labels: Any = None, ordered: Any = None) -> pd.Categorical:
    factor = as_factor(x).remove_unused_categories()
    if levels is not None:
        factor = factor.set_categories([level_text(level) for level in np.ravel(levels)])
    if labels is not None:
        factor = factor.rename_categories([level_text(label) for label in np.ravel(labels)])
    return factor if ordered is None else factor.as_ordered() if ordered else factor.as_unordered()


def _relevel(x: Any, ref: Any) -> pd.Categorical:
    levels, ref = list(as_factor(x).categories), np.ravel(ref).item()
    first = ref if isinstance(ref, str) else dict(enumerate(levels, 1)).get(ref)
    if first not in levels:
        raise ValueError(f"ref must be one of the levels {', '.join(levels)}; got {ref!r}")
    return as_factor(x).reorder_categories([first, *(k for k in levels if k != first)])


def _cut(
    x: Any, breaks: Any, labels: Any = None, include_lowest: bool = False, right: bool = True
) -> pd.Categorical:
    values, edges = _numbers(x), np.sort(_numbers(breaks).ravel())
    if edges.size < 2:
        edges = _equal_bands(values, int(_BANDS.scalar("breaks", edges)))
    texts = ([f"{edge:.{digits}g}" for edge in edges] for digits in range(3, 13))
    ends = next((row for row in texts if len(set(row)) == edges.size), None)
    if ends is None:
        raise ValueError("breaks must be distinct")
    ends = [end.replace("inf", "Inf") for end in ends]
    opening, closing = "(]" if right else "[)"
    names = [f"{opening}{a},{b}{closing}" for a, b in zip(ends, ends[1:], strict=False)]
    codes = np.searchsorted(edges, values, "left" if right else "right") - 1
    if include_lowest:
        outer = 0 if right else len(names) - 1
        codes[values == edges[0 if right else -1]], names[outer] = outer, f"[{names[outer][1:-1]}]"
    factor = pd.Categorical.from_codes(np.where(codes < len(names), codes, -1), names)
    return factor if labels is None else _factor(factor, names, labels)


def _equal_bands(values: Array, count: int) -> Array:
    """The outer ends are moved out by a thousandth of the range, so that both extremes count."""
    edges = np.linspace(np.nanmin(values), np.nanmax(values), count + 1)
    edges[[0, -1]] += np.ptp(edges) * np.array([-1e-3, 1e-3])
    return edges


def _seq(from_: Any, to: Any, by: Any = None) -> Array:
    start, end = REAL.scalar("from", from_), REAL.scalar("to", to)
    step = np.copysign(1, end - start) if by is None else REAL.scalar("by", by)
    steps = NON_NEGATIVE.scalar("(to - from) / by", np.divide(end - start, step))
    return start + step * np.arange(int(steps + 1e-10) + 1)


def _summary(function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(x: Any, *args: Any, na_rm: bool = False, **named: Any) -> Any:
        values = _numbers(x)
        return function(values[~np.isnan(values)] if na_rm else values, *args, **named)

    return apply


def _as_character(x: Any) -> pd.Categorical:
    return as_factor(np.asarray(as_factor(x), "O"))


def _as_numeric(x: Any) -> Array:
    """A factor's codes, as in R."""
    if isinstance(x, pd.Categorical):
        return np.where(x.codes < 0, np.nan, x.codes + 1.0)
    return _numbers(x)


def _poly(sample: Array, x: Any, degree: Any = 1, raw: bool = False) -> Columns:
    order, values = int(POSITIVE_WHOLE.scalar("degree", degree)), _numbers(x)
    endings = [str(power) for power in range(1, order + 1)]
    if raw:
        return Columns(values[:, None] ** np.arange(1, order + 1), endings)
    if np.unique(REAL.check("x", sample)).size <= order:
        raise ValueError("degree must be less than the number of distinct values")
    return Columns(orthogonal_polynomials(sample, order, values), endings)


def _scale(sample: Array, x: Any) -> Array:
    return (_numbers(x) - np.nanmean(sample)) / np.nanstd(sample, ddof=1)


def _cbind(*columns: Any) -> Columns:
    return Columns(np.column_stack([_numbers(column) for column in columns]), [])


_NUMERIC = "log2 log10 log1p exp expm1 sqrt sin cos abs floor"
# These keep what they learn from the data of the fit, for new data.
_LEARNING: dict[str, Callable[..., Any]] = {"poly": _poly, "scale": _scale}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "I": lambda x: x,
    "offset": _numbers,
    "factor": _factor,
    "as.factor": as_factor,
    "ordered": lambda x, levels=None: _factor(x, levels, ordered=True),
    "relevel": _relevel,
    "cut": _cut,
    "cbind": _cbind,
    "c": lambda *items: np.concatenate([np.ravel(item) for item in items]),
    "ifelse": _ifelse,
    "as.numeric": _as_numeric,
    "as.integer": lambda x: np.trunc(_as_numeric(x)),
    "as.character": _as_character,
    "is.na": lambda x: _flags(pd.isna(x)),
    "seq": _seq,
    "round": lambda x, digits=0: np.round(_numbers(x), int(digits)),
    "ceiling": _numeric(np.ceil),
    "mean": _summary(lambda x: x.mean()),
    "median": _summary(lambda x: np.median(x)),
    "min": _summary(lambda x: x.min()),
    "max": _summary(lambda x: x.max()),
    "sd": _summary(lambda x: x.std(ddof=1)),
    "quantile": _summary(
        lambda x, probs=(0, 0.25, 0.5, 0.75, 1): np.quantile(REAL.check("x", x), probs)
    ),
    "pmin": _numeric(lambda *values: reduce(np.minimum, values)),
    "pmax": _numeric(lambda *values: reduce(np.maximum, values)),
    "log": lambda x, base=np.e: np.log(_numbers(x)) / np.log(base),
    **{name: _numeric(lambda x, name=name: getattr(np, name)(x)) for name in _NUMERIC.split()},
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "(": lambda x: x,
    "+": _numeric(lambda a, b=0: a + b),
    "-": _numeric(lambda a, b=None: -a if b is None else a - b),
    "*": _numeric(np.multiply),
    "/": _numeric(np.divide),
    "^": _numeric(np.power),
    ":": _seq,
    "%in%": _is_in,
    "&": _logic(operator.and_),
    "|": _logic(operator.or_),
    "!": _logic(operator.invert),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
}
FUNCTIONS = (*_FUNCTIONS, *_LEARNING)


def evaluate(tree: Tree, data: Mapping[str, Any], learnt: dict[str, Any]) -> Any:
    """Numbers, flags, a factor or :class:`Columns`. ``learnt`` is filled by the first data seen."""
    call, args = parts(tree)
    if isinstance(tree, str) or call == "$":
        return _column(tree, data, learnt)
    if not call:
        return tree["value"] if isinstance(tree, dict) else tree
    given = zip(tree.get("names", [""] * len(args)), args, strict=True)
    values = [(python_name(name), evaluate(arg, data, learnt)) for name, arg in given]
    positional, named = [v for k, v in values if not k], {k: v for k, v in values if k}
    try:
        with np.errstate(all="ignore"):
            if call in _LEARNING:
                sample = learnt.setdefault(deparse(tree), _numbers(values[0][1]))
                return _LEARNING[call](sample, *positional, **named)
            result = (_FUNCTIONS | _OPERATORS)[call](*positional, **named)
    except (TypeError, ValueError, KeyError) as reason:
        raise ValueError(f"cannot evaluate {deparse(tree)}: {reason}") from None
    return _with_known_levels(deparse(tree), result, learnt)


def _column(tree: Tree, data: Mapping[str, Any], learnt: dict[str, Any]) -> Any:
    label = deparse(tree)
    value: Any = data
    for name in parts(tree)[1] or [tree]:
        if not (isinstance(name, str) and hasattr(value, "keys") and name in value):
            if label in CONSTANTS:
                return CONSTANTS[label]
            raise ValueError(f"the data hold no variable {label}")
        value = value[name]
    if np.ndim(value) == 2:
        names = getattr(value, "columns", range(1, np.shape(value)[1] + 1))
        return Columns(as_floats(label, value), [str(name) for name in names])
    column = value if isinstance(value, pd.Series) else pd.Series(value)
    kind = pd.api.types.infer_dtype(column)
    if kind == "boolean":
        return pd.array(column, dtype="boolean")
    if kind in ("string", "categorical"):
        return _with_known_levels(label, as_factor(column), learnt)
    return as_floats(label, column)


def _with_known_levels(label: str, value: Any, learnt: dict[str, Any]) -> Any:
    """New data may hold only some of a factor's levels, which keep their codes."""
    if not isinstance(value, pd.Categorical):
        return value
    known = learnt.setdefault(label, list(value.categories))
    return value.set_categories(list(dict.fromkeys([*known, *value.categories])))
