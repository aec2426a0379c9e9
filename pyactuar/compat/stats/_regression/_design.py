"""From a formula and data to a design matrix, coded and named as in R."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import NON_NEGATIVE, REAL, as_floats, choose, require
from pyactuar._core.types import Array
from pyactuar.compat._conventions import UnsupportedArgumentError, warn
from pyactuar.compat._formula import Expression, Terms, deparse, parts
from pyactuar.compat.stats._factors import as_factor, contrast_matrix
from pyactuar.compat.stats._regression._variables import Columns, evaluate

_NA_ACTIONS = ("na.omit", "na.exclude", "na.fail")


@dataclass(frozen=True)
class Rows:
    """The complete rows. ``assign`` numbers each column's term, and is 0 for the intercept."""

    response: Any
    x: Array
    names: list[str]
    assign: Array
    weights: Array
    offset: Array
    selected: Array
    complete: Array


class Design:
    """What a formula has learnt from the data of a fit, and applies to new data."""

    def __init__(self, formula: Expression, data: Mapping[str, Any], **options: Any) -> None:
        call, sides = parts(formula.tree)
        if call != "~" or len(sides) != 2:
            raise formula.error('of the form "response ~ terms"')
        self.formula, self.response = formula, deparse(sides[0])
        self.expanded = Terms(formula, sides[1])
        self.terms = [term for term in self.expanded.terms if term != (self.response,)]
        self.na_action = choose("na_action", _action(options["na_action"]), _NA_ACTIONS)
        self._offset, self._learnt = options["offset"], dict[str, Any]()
        values = {self.response: evaluate(sides[0], data, self._learnt)} | self._variables(data)
        for name in ("weights", "offset"):
            if options[name] is not None:
                values[f"({name})"] = as_floats(name, self._argument(options[name], data)).ravel()
        size = _common_length(values)
        self._constants = {name: data[name] for name in data if _is_constant(data[name], size)}
        selected = _selection(self._argument(options["subset"], data), size)
        complete = self._complete({name: _take(v, selected) for name, v in values.items()})
        values = {name: _take(value, selected[complete]) for name, value in values.items()}
        self._codings = self._choose_codings(values, options["contrasts"] or {})
        x, names, assign = self._matrix(values, complete.sum())
        for name, column in zip(names, x.T, strict=True):
            REAL.check(name, column)
        weights = NON_NEGATIVE.check("weights", values.get("(weights)", np.ones(len(x))))
        require("the sum of the weights", weights.sum(), weights.any(), "positive")
        offset = REAL.check("the offset", self._total_offset(values, len(x)))
        self.rows = Rows(
            values[self.response], x, names, assign, weights, offset, selected, complete
        )

    @property
    def term_labels(self) -> list[str]:
        return [":".join(term) for term in self.terms]

    def padded(self, values: Array) -> Array:
        """With ``na.exclude``, a row that was left out keeps its place, as NaN."""
        if self.na_action != "na.exclude":
            return values.copy()
        result = np.full((self.rows.complete.size, *values.shape[1:]), np.nan)
        result[self.rows.complete] = values
        return result

    def applied_to(self, newdata: Any) -> tuple[Array, Array]:
        """The design matrix and offset of new data. An incomplete row holds NaN."""
        if not hasattr(newdata, "keys"):
            raise ValueError(f"newdata must be a frame or dict; got {type(newdata).__name__}")
        known = ChainMap(newdata, self._constants)
        values = self._variables(known)
        if isinstance(self._offset, Expression):
            values["(offset)"] = as_floats("offset", self._argument(self._offset, known))
        elif self._offset is not None:
            raise UnsupportedArgumentError(
                "the offset was given as numbers, which say nothing about new data; fit with "
                'offset="log(exposure)", or with offset(log(exposure)) in the formula'
            )
        size = max([_length(v) for v in values.values()] or [len(pd.DataFrame(newdata))])
        # A dict may give one value for all rows, as data.frame() does.
        values = {
            k: _take(v, np.zeros(size, int)) if _length(v) == 1 else v for k, v in values.items()
        }
        if values:
            _common_length(values)
        return self._matrix(values, size)[0], self._total_offset(values, size)

    def _variables(self, data: Any) -> dict[str, Any]:
        trees = self.expanded.variables.items()
        return {label: evaluate(tree, data, self._learnt) for label, tree in trees}

    def _argument(self, value: Any, data: Any) -> Any:
        return evaluate(value.tree, data, self._learnt) if isinstance(value, Expression) else value

    def _total_offset(self, values: dict[str, Any], size: int) -> Array:
        labels = [*self.expanded.offsets, "(offset)"]
        return sum((values.get(label, 0) for label in labels), np.zeros(size))

    def _complete(self, values: dict[str, Any]) -> Array:
        gaps = {name: _is_missing(value) for name, value in values.items()}
        missing = np.any(list(gaps.values()), axis=0)
        culprits = ", ".join(name for name, gap in gaps.items() if gap.any())
        if missing.all() or (missing.any() and self.na_action == "na.fail"):
            reason = f"missing values in {culprits}" if culprits else "no rows"
            raise ValueError(f"the model has {(~missing).sum()} complete rows: there are {reason}")
        if missing.any():
            warn(f"{missing.sum()} row(s) left out for missing values in {culprits}")
        return ~missing

    def _choose_codings(self, values: dict[str, Any], contrasts: Any) -> dict[str, Any]:
        """Each factor's levels and contrasts."""
        codings = {}
        for label in {label for term in self.terms for label in term}:
            if isinstance(value := values[label], pd.arrays.BooleanArray):
                codings[label] = ["FALSE", "TRUE"], contrasts.get(label, "contr.treatment")
            elif isinstance(value, pd.Categorical):
                levels = list(value.remove_unused_categories().categories)
                if len(levels) < 2:
                    raise ValueError(f"the factor {label} must have 2 or more levels; got {levels}")
                usual = "contr.poly" if value.ordered else "contr.treatment"
                codings[label] = levels, contrasts.get(label, usual)
        if unknown := [label for label in contrasts if label not in codings]:
            raise ValueError(f"contrasts must name factors of the formula; got {unknown}")
        return codings

    def _matrix(self, values: dict[str, Any], size: int) -> tuple[Array, list[str], Array]:
        """A factor has contrasts where an earlier term spans the rest of its own term.

        That is the rule of Chambers and Hastie (1992). Without an intercept, the first factor has
        a column for every level.
        """
        has_constant = self.expanded.intercept
        blocks = [(np.ones((size, int(has_constant))), ["(Intercept)"] * has_constant)]
        for index, term in enumerate(self.terms):
            product, names = np.ones((size, 1)), [""]
            for label in term:
                rest = set(term) - {label}
                spanned = not rest or any(rest <= set(other) for other in self.terms[:index])
                if label in self._codings and not has_constant:
                    spanned, has_constant = False, True
                block, endings = self._coded(label, values[label], spanned)
                product = (block[:, :, None] * product[:, None, :]).reshape(size, -1)
                names = [f"{name}:{label}{ending}" for ending in endings for name in names]
            blocks.append((product, [name[1:] for name in names]))
        assign = np.repeat(np.arange(len(blocks)), [len(names) for _, names in blocks])
        return np.hstack([b for b, _ in blocks]), [n for _, names in blocks for n in names], assign

    def _coded(self, label: str, value: Any, by_contrasts: bool) -> Columns:
        if label not in self._codings:
            if isinstance(value, pd.Categorical):
                raise ValueError(f"{label} was fitted as numbers; got text or a factor")
            if not isinstance(value, Columns) or value.values.shape[1] == 1:
                return Columns(
                    as_floats(label, getattr(value, "values", value)).reshape(-1, 1), [""]
                )
            if not value.endings:
                raise UnsupportedArgumentError(
                    f"cbind belongs on the left of the formula; got {label}"
                )
            return value
        (levels, contrasts), factor = self._codings[label], as_factor(value)
        if new := [k for k in factor.remove_unused_categories().categories if k not in levels]:
            raise ValueError(f"factor {label} has new levels {', '.join(new)}")
        coding = (
            contrast_matrix(contrasts, levels) if by_contrasts else (np.eye(len(levels)), levels)
        )
        rows = np.vstack([coding[0], np.full(len(coding[1]), np.nan)])
        return Columns(rows[factor.set_categories(levels).codes], coding[1])


def _action(na_action: Any) -> Any:
    name = getattr(na_action, "__name__", na_action) or "na.omit"
    return name.replace("_", ".") if isinstance(name, str) else name


def _is_constant(value: Any, rows: int) -> bool:
    """Breaks, a degree or the like: what new data need not repeat, since it is no column."""
    return not isinstance(value, Mapping | pd.DataFrame) and np.shape(value)[:1] != (rows,)


def _length(value: Any) -> int:
    return len(value.values) if isinstance(value, Columns) else np.size(value)


def _common_length(values: dict[str, Any]) -> int:
    lengths = {name: _length(value) for name, value in values.items()}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"variable lengths differ: {lengths}")
    return next(iter(lengths.values()))


def _take(value: Any, rows: Array) -> Any:
    if isinstance(value, Columns):
        return Columns(value.values[rows], value.endings)
    return (value if np.ndim(value) else np.atleast_1d(value))[rows]


def _is_missing(value: Any) -> Array:
    return np.isnan(value.values).any(axis=1) if isinstance(value, Columns) else pd.isna(value)


def _selection(subset: Any, size: int) -> Array:
    """The positions that flags choose, or row numbers counted from 1; negative ones leave out."""
    everything = np.arange(size)
    if subset is None:
        return everything
    numbers = as_floats("subset", subset).ravel()
    if pd.api.types.infer_dtype(pd.Series(subset)) == "boolean":
        if numbers.size != size:
            raise ValueError(f"subset must have a flag for each of {size} rows; got {numbers.size}")
        return everything[numbers == 1]
    leaves_out = (numbers < 0).all()
    rows = -numbers if leaves_out else numbers
    require("subset", numbers, np.isin(rows, everything + 1), f"flags, or rows from 1 to {size}")
    return np.delete(everything, rows.astype(int) - 1) if leaves_out else rows.astype(int) - 1
