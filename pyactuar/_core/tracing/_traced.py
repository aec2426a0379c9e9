"""The stand-in for a number or a vector, which notes what is done to it."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from pyactuar._core.tracing import _spelling as spelling
from pyactuar._core.tracing._bounds import extreme_from_operand, implied, narrow, throughout
from pyactuar._core.tracing._path import Path, Step
from pyactuar._core.tracing._simplifying import note_if_whole, simplified

_EXTREMES = {"minimum": spelling.SMALLEST, "maximum": spelling.LARGEST}
# A power has shortcuts as an operator, and the others take no output by position.
_NOT_IN_PLACE = ("power", *_EXTREMES)


class UntraceableError(Exception):
    """The formula did something that a fast route cannot repeat."""


class Traced(NDArrayOperatorsMixin):
    """A number, or a vector if it has a ``length``. ``value`` is what it holds in this run."""

    def __init__(self, path: Path, step: Step, value: Any, length: "Traced | None") -> None:
        self.path, self.step, self.value, self.length = path, step, value, length
        self.operation: Any = None
        self.parts: tuple[Any, ...] = ()

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        self.path.is_abandoned = True
        raise UntraceableError

    __float__ = __index__ = __iter__ = __len__ = __format__ = __setitem__ = __array__

    def __bool__(self) -> bool:
        if self.length is not None:
            self.__array__()
        if self.step.template == spelling.NOT:
            return not self.parts[0]
        if self.step.template in (spelling.AND, spelling.OR):
            return (all if self.step.template == spelling.AND else any)(self.parts)
        if self.dtype != bool:
            return bool(self != 0)
        outcome = implied(self)
        if outcome is None:
            outcome = self.path.decide(self.step, bool(self.value))
        narrow(self, outcome)
        if outcome and self.step.template == spelling.ALL:
            note_if_whole(self.parts[0])
        return outcome

    def __int__(self) -> int:
        whole = int(self.value)
        return whole if self == whole else self.__array__()

    def __getitem__(self, index: Any) -> "Traced":
        if type(index) is tuple and not index:
            return self
        if not (type(index) is Traced and index.dtype == bool and index.ndim and self.ndim):
            self.__array__()
        length = note("count_nonzero({})", [index], np.count_nonzero(index.value))
        return note("{}[{}]", [self, index], self.value[index.value], length)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        if method == "reduce" and ufunc.__name__ in _EXTREMES:
            return self._extreme(ufunc)
        if method != "__call__" or options or ufunc.nout > 1 or ufunc.signature:
            self.__array__()
        return _apply(ufunc, operands)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function.__name__ not in _FUNCTIONS or kwargs:
            self.__array__()
        return _FUNCTIONS[function.__name__](*args)

    @property
    def ndim(self) -> int:
        return int(self.length is not None)

    @property
    def shape(self) -> tuple[Any, ...]:
        return () if self.length is None else (self.length,)

    @property
    def size(self) -> Any:
        return 1 if self.length is None else self.length

    @property
    def dtype(self) -> np.dtype:
        return np.asarray(self.value).dtype

    def min(self) -> "Traced":
        return self._extreme(np.minimum)

    def max(self) -> "Traced":
        return self._extreme(np.maximum)

    def any(self) -> Any:
        mask = self if self.dtype == bool else self != 0
        if not self.ndim:
            return mask
        return (
            np.False_ if is_uniform(mask, False) else note(spelling.ANY, [mask], self.value.any())
        )

    def all(self) -> Any:
        mask = self if self.dtype == bool else self != 0
        if not self.ndim:
            return mask
        return np.True_ if is_uniform(mask, True) else note(spelling.ALL, [mask], self.value.all())

    def astype(self, dtype: Any) -> "Traced":
        kind = {"f": "float", "i": "int"}[np.dtype(dtype).kind]
        template = f"{{}}.astype('{kind}64')" if self.ndim else f"{kind}({{}})"
        return note(template, [self], np.asarray(self.value).astype(dtype)[()], self.length)

    def as_vector(self) -> "Traced":
        """The number as a vector of one, to be returned."""
        return note("single({})", [self], np.array([self.value]), length=self)

    def _extreme(self, ufunc: np.ufunc) -> "Traced":
        if not self.ndim:
            return self
        if (known := extreme_from_operand(self, ufunc is np.maximum)) is not None:
            return known
        return note(_EXTREMES[ufunc.__name__], [self], ufunc.reduce(self.value))


class TracedGenerator(Traced):
    """The stand-in for a random generator, whose methods take the size last."""

    def drawn(self, template: str, *operands: Any) -> Traced:
        """One number from any source of draws. The first slot of ``template`` takes the source."""
        return self._note_draw(template, operands, np.float64(0.5), None)

    def run(self, sampler: Callable[..., Any], size: tuple[Any, ...], *operands: Any) -> Traced:
        """Have the route call ``sampler(rng, count, *operands)``, such as a loop, for its draws.

        The count is None for one number. A replay could not repeat such draws, so the route must
        not decline after them.
        """
        length = size[0] if size else None
        value = sampler(self.value, *map(value_of, (length, *operands)))
        call = f"{self.path.scope.constant(sampler)}({', '.join(['{}'] * (2 + len(operands)))})"
        return self._note_draw(call, [length, *operands], np.asarray(value)[()], length)

    def __getattr__(self, method: str) -> Callable[..., Traced]:
        def draw(*arguments: Any) -> Traced:
            *numbers, size = arguments
            length = size[0] if size else None
            value = getattr(self.value, method)(*map(value_of, numbers), value_of(length))
            slots = ", ".join(["{}"] * len(arguments))
            return self._note_draw(f"{{}}.{method}({slots})", [*numbers, length], value, length)

        return draw

    def _note_draw(self, template: str, operands: Any, value: Any, length: Traced | None) -> Traced:
        # The spaces keep two like draws from being taken for one step.
        result = note(template + " " * len(self.path.draws), [self, *operands], value, length)
        result.step.is_random = True
        self.path.draws.append(result.step)
        return result


def value_of(operand: Any) -> Any:
    return operand.value if isinstance(operand, Traced) else operand


def first_traced(operands: Any) -> Traced:
    return next(operand for operand in operands if isinstance(operand, Traced))


def length_of(operands: Any) -> Traced | None:
    return next((o.length for o in operands if type(o) is Traced and o.length is not None), None)


def note(
    template: str, operands: Any, value: Any, length: Traced | None = None, boxed: bool = False
) -> Traced:
    """A step of the route. With ``boxed``, its single numbers are passed as arrays."""
    path = first_traced(operands).path
    whole = not any(np.asarray(value_of(o)).dtype.kind == "f" for o in (*operands, value))
    spelled: list[Step | str] = []
    for operand in operands:
        if isinstance(operand, Traced) and operand.path is path:
            in_box = boxed and not operand.ndim
            spelled.append(path.step("array({})", (operand.step,)) if in_box else operand.step)
        elif callable(operand):
            spelled.append(path.scope.constant(operand))
        elif isinstance(operand, Traced) or np.ndim(operand) or np.iscomplexobj(operand):
            first_traced(operands).__array__()
        else:
            plain = operand[()] if isinstance(operand, np.ndarray) else operand
            text = spelling.literal(plain, whole)
            spelled.append(path.scope.boxed(text) if boxed else text)
    step = path.step(template, tuple(spelled))
    step.is_vector = step.may_be_operand = length is not None
    step.is_costly = "(" in template or "**" in template
    result = Traced(path, step, value, length)
    result.parts = tuple(operands)
    return result


def _apply(ufunc: np.ufunc, operands: tuple[Any, ...]) -> Any:
    name, length = ufunc.__name__, length_of(operands)
    value = ufunc(*map(value_of, operands))
    if (simpler := simplified(ufunc, operands, value)) is not None:
        return repeated(simpler, length)
    is_ours = getattr(np, name, None) is ufunc
    template = (spelling.ON_FLOATS if length is None else spelling.ON_VECTORS).get(name)
    if template is None or not is_ours or (name == "add" and value.dtype == bool):
        function = spelling.for_floats(ufunc) if length is None else ufunc
        slots = ", ".join(["{}"] * len(operands))
        template = f"{first_traced(operands).path.scope.constant(function)}({slots})"
    # NumPy has shortcuts for some exponents, if they are plain numbers.
    result = note(template, operands, value, length, boxed=length is not None and name != "power")
    result.operation, result.step.may_be_operand = ufunc, False
    if length is not None and value.dtype == float and name not in _NOT_IN_PLACE:
        result.step.ufunc = result.path.scope.constant(ufunc)
    return result


def repeated(value: Any, length: Traced | None) -> Any:
    if length is None or np.ndim(value):
        return value
    result = note("full({}, {})", [length, value], np.full(length.value, value_of(value)), length)
    result.operation = np.full
    return result


def is_uniform(mask: Traced, outcome: bool) -> bool:
    condition = throughout(mask, outcome)
    return condition is not None and bool(condition)


def _where(condition: Any, yes: Any, no: Any) -> Any:
    value, length = (
        np.where(*map(value_of, (condition, yes, no)))[()],
        length_of((condition, yes, no)),
    )
    yes, no = (b if type(b) is Traced else value.dtype.type(b) for b in (yes, no))
    if np.ndim(condition):
        return _where_by_element(condition, yes, no, value)
    if length is None and type(condition) is Traced and implied(condition) is None:
        return note(spelling.CHOICE, [condition, yes, no], value)
    return repeated(yes if condition else no, length)


def _where_by_element(mask: Traced, yes: Any, no: Any, value: Any) -> Any:
    """If one side serves throughout in this run, the other is computed only when needed."""
    mixed = note("where({}, {}, {})", [mask, yes, no], value, mask.length, boxed=True)
    outcome = bool(mask.value[0])
    usual = repeated(yes if outcome else no, mask.length)
    if mask.dtype != bool or usual.dtype != value.dtype or (mask.value != outcome).any():
        return mixed
    condition = throughout(mask, outcome)
    if condition is None:
        condition = note(spelling.ALL if outcome else spelling.NONE, [mask], np.True_)
    if type(condition) is not Traced or implied(condition):
        return usual
    return note(spelling.CHOICE, [condition, usual, mixed], value, mask.length)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": _where,
    "ndim": lambda x: x.ndim,
    "shape": lambda x: x.shape,
    "size": lambda x: x.size,
    "any": Traced.any,
    "all": Traced.all,
    "count_nonzero": lambda x: (
        note("count_nonzero({})", [x], np.count_nonzero(x.value)) if x.ndim else x.any()
    ),
    "min": Traced.min,
    "max": Traced.max,
    "round": np.rint,
    "iscomplexobj": lambda x: False,
    "clip": lambda x, low, high: np.minimum(np.maximum(x, low), high),
    "full_like": lambda x, value: repeated(np.float64(value), x.length),
    "polyval": lambda powers, x: reduce(lambda total, power: total * x + power, powers),
    "nan_to_num": lambda x: x if np.isfinite(x).all() else x.__array__(),
}

for _name in ("add", "sub", "mul", "truediv", "and", "or"):  # a stand-in is never changed in place
    setattr(Traced, f"__i{_name}__", getattr(Traced, f"__{_name}__"))
