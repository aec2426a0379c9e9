"""R's named vector: a Series whose names are labels to read, and take no part in arithmetic."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pyactuar.compat._conventions import warn

_WHOLE = (int, np.integer)


class _AboveFramesOnly(int):
    """A priority to which a frame's operators yield, and a Series's do not.

    Python already asks a subclass before a Series, and ``column -= v`` fails if the Series yields.
    """

    def __gt__(self, other: int) -> bool:
        return other == pd.DataFrame.__pandas_priority__


class NamedVector(pd.Series):
    """A pandas Series that acts as R's named vector does.

    Arithmetic, comparisons and NumPy's ufuncs go by position and recycle the shorter side. An
    integer in brackets is a position, unless the labels are numbers. A vector of length one serves
    as a number. Names, ``.iloc``, ``.loc`` and methods such as ``.add`` work as in any Series.

    Examples
    --------
    >>> threshold = NamedVector([4.0], ["80%"])
    >>> np.maximum(np.array([1.0, 5.0, 9.0]) - threshold, 0)
    array([0., 1., 5.])
    >>> f"{threshold:.1f}", float(threshold[0]), float(threshold["80%"])
    ('4.0', 4.0, 4.0)
    """

    __array_priority__ = 2000
    __pandas_priority__ = _AboveFramesOnly(pd.Series.__pandas_priority__)

    @property
    def _constructor(self) -> type["NamedVector"]:
        return NamedVector

    def __getattr__(self, name: str) -> Any:
        """NumPy asks for private attributes at every conversion, and no label need be searched."""
        if name.startswith("_"):
            return object.__getattribute__(self, name)
        return super().__getattr__(name)

    def __getitem__(self, key: Any) -> Any:
        if type(key) is str or not self._is_position(key):
            return super().__getitem__(key)
        if isinstance(key, _WHOLE):
            return (self.values if self.dtype == float else self.array)[key]
        return self.iloc[np.asarray(key)]

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(value, NamedVector):
            value = value.iloc[0] if len(value) == 1 else value.to_numpy()
        if self._is_position(key):
            self.iloc[key if isinstance(key, int | np.integer) else np.asarray(key)] = value
        else:
            super().__setitem__(key, value)

    def _is_position(self, key: Any) -> bool:
        if isinstance(key, _WHOLE):
            kind = "O" if isinstance(key, bool) else "i"
        else:
            is_vector = isinstance(key, list | range | np.ndarray | pd.Series)
            kind = np.asarray(key).dtype.kind if is_vector else "O"
        numbered = self.index.dtype.kind in "iuf" or self.index.nlevels > 1
        return kind == "b" or (kind in "iu" and not numbered)

    def _number(self, error: type[Exception] = TypeError) -> Any:
        if len(self) != 1:
            raise error(
                f"only a named vector of length one serves as a number; this has {len(self)} "
                "values: choose one, as in v[0], or use .any() or .all()"
            )
        return self.array[0]

    def __float__(self) -> float:
        return float(self._number())

    def __int__(self) -> int:
        return int(self._number())

    def __bool__(self) -> bool:
        return bool(self._number(ValueError))

    def __format__(self, spec: str) -> str:
        return format(self._number(), spec) if spec or len(self) == 1 else str(self)

    def __str__(self) -> str:
        """R's seven significant digits, where pandas shows six decimals."""
        return self.to_string(
            float_format=lambda v: f"{v:.0f}" if 1e7 <= abs(v) < 1e15 else f"{v:.7g}",
            max_rows=pd.get_option("display.max_rows"),
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **kwargs: Any) -> Any:
        if method != "__call__" or ufunc.nin == 1:
            return super().__array_ufunc__(ufunc, method, *inputs, **kwargs)
        if ufunc.signature or kwargs.get("out"):
            bare = {k: tuple(map(_bare, v)) if k == "out" else _bare(v) for k, v in kwargs.items()}
            if ufunc.signature:
                return ufunc(*map(_bare, inputs), **bare)
            return ufunc(*(_recycled(_bare(x), bare["out"][0].shape) for x in inputs), **bare)
        return _by_position(lambda *values: ufunc(*values, **kwargs), inputs)

    def reindex(self, index: Any = None, *args: Any, **kwargs: Any) -> Any:
        """As for any Series; but rows that have no names are filled by position.

        pandas calls this for ``table["column"] = v``, which would otherwise store NaN.
        """
        if isinstance(index, pd.Index) and len(self) in (1, len(index)) and self._foreign(index):
            return NamedVector(np.resize(self.to_numpy(), len(index)), index, name=self.name)
        return super().reindex(index, *args, **kwargs)

    def _reindex_indexer(self, new_index: Any, indexer: Any, *args: Any, **kwargs: Any) -> Any:
        """pandas aligns here for ``column.clip(upper=v)``, ``column[mask] = v`` and ``-=``."""
        if new_index is None or not self._foreign(new_index[~new_index.isin(self.index)]):
            return super()._reindex_indexer(new_index, indexer, *args, **kwargs)
        if len(self) != 1:
            raise ValueError(
                "this pandas method matches by label, and the rows have none of the names "
                f"{list(self.index[:3])}; pass v.to_numpy(), or write x = x - v for x -= v"
            )
        return pd.Series(self.array[0], new_index, name=self.name)

    def _foreign(self, rows: pd.Index) -> bool:
        """Whether these rows are numbered or dated, so that our names cannot be meant for them."""
        named = self.index.inferred_type == "string"
        return named and len(rows) > 0 and not any(isinstance(row, str) for row in rows)


def _operator(operation: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    def method(self: NamedVector, other: Any) -> Any:
        return _by_position(operation, (other, self) if reflected else (self, other))

    return method


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
    _operation = getattr(operator, f"__{_name}__")
    setattr(NamedVector, f"__{_name}__", _operator(_operation))
    setattr(NamedVector, f"__i{_name}__", _operator(_operation))  # as in R, a new vector
    setattr(NamedVector, f"__r{_name}__", _operator(_operation, reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    setattr(NamedVector, f"__{_name}__", _operator(getattr(operator, _name)))


def _by_position(operation: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    """Recycle to the longest operand. The first of that length to have labels gives them."""
    if len(operands) == 2 and (found := _with_bare(operation, *operands)) is not None:
        return found
    shapes = [np.shape(x) for x in operands]
    shape = max(shapes, key=lambda s: (0 in s, len(s), math.prod(s)))
    labelled = [x for x in operands if isinstance(x, pd.Series | pd.DataFrame) and x.shape == shape]
    model = labelled[0] if labelled else None
    keep = None if isinstance(model, NamedVector) else model
    values = [x if x is keep else _recycled(_for_columns(x, model), shape) for x in operands]
    with np.errstate(all="ignore"):
        result = operation(*values)
    if not isinstance(model, NamedVector):
        return result
    if isinstance(result, tuple):
        return tuple(NamedVector(part, model.index, name=model.name) for part in result)
    return NamedVector(result, model.index, name=model.name, copy=False)


def _with_bare(operation: Callable[..., Any], left: Any, right: Any) -> Any:
    """The commonest cases: against a number, or a lone named number against a longer array."""
    is_left = type(left) is NamedVector
    named, other = (left, right) if is_left else (right, left)
    if type(named) is not NamedVector or (values := named.values).dtype != float:
        return None
    is_longer = type(other) is np.ndarray and other.size > 1 == values.size
    if not (is_longer or type(other) in (float, int, np.float64)):
        return None
    with np.errstate(all="ignore"):
        result = operation(values, other) if is_left else operation(other, values)
    if is_longer or type(result) is tuple:
        return result if is_longer else None
    return NamedVector(result, named.index, name=named.name, copy=False)


def _for_columns(value: Any, table: Any) -> Any:
    """A vector whose names are a frame's columns, and not its rows, holds a value a column."""
    if isinstance(table, pd.DataFrame) and isinstance(value, NamedVector):
        names = set(value.index)
        if len(names) == len(value) and set(table.columns) == names != set(table.index):
            return np.broadcast_to(value.loc[table.columns].to_numpy(), table.shape)
    return _bare(value)


def _bare(value: Any) -> Any:
    if type(value) is NamedVector and value.dtype == float:
        return value.values
    is_vector = isinstance(value, pd.Series | pd.DataFrame | pd.Index | list | tuple | range)
    return np.asarray(value) if is_vector else value


def _recycled(value: Any, shape: tuple[int, ...]) -> Any:
    """Repeat down the columns, as R fills a matrix."""
    if np.ndim(value) == 0 or value.shape == shape:
        return value
    size = math.prod(shape)
    if value.size == 1:
        return np.broadcast_to(value.reshape(()), shape)
    if len(shape) > 1 and value.size > size > 0:
        raise ValueError(f"{value.size} values do not fit a table of shape {shape}")
    if size % value.size:
        warn("longer object length is not a multiple of shorter object length")
    return np.resize(value.ravel(order="F"), size).reshape(shape, order="F")


def as_named(series: pd.Series) -> NamedVector:
    """The same values, labels and attributes, as a named vector."""
    return NamedVector(series, copy=False).__finalize__(series)


def named_vector(values: Any, names: Iterable[str]) -> NamedVector:
    """Takes over the values if they are an array."""
    return NamedVector(np.asarray(values), labels(names), copy=False)


def labels(names: Iterable[str]) -> pd.Index:
    """Building an index costs as much as a small fit, and a view of one far less."""
    return _index(tuple(names)).view()


@lru_cache(maxsize=64)
def _index(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(list(names))
