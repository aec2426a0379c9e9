"""One function of a family with R's conventions: recycling, limits, and NaN for a bad parameter."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import is_not
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.arguments import LOG_PROBABILITY, REAL, Domain, as_floats
from pyactuar._core.tracing import (
    LONGEST,
    Routes,
    UntraceableError,
    as_array,
    on_long_vectors,
    spread,
)
from pyactuar._core.types import Array, Numbers
from pyactuar.compat._conventions import recycle, to_whole, with_attributes
from pyactuar.compat._dpqr._members import MEMBERS, keep_missing
from pyactuar.compat._seeded import OneDraw, Seeded, seeded_sampler
from pyactuar.distributions import Count, Family

REQUIRED = inspect.Parameter.empty
_FROM_STREAM = (np.random.Generator,)


class Limit(NamedTuple):
    """Where R reads parameters outside a family as another distribution, and for which members."""

    where: Numbers
    family: type[Family]
    params: dict[str, Numbers]
    members: str = "d p q r"


@dataclass(frozen=True)
class RFamily:
    """A native family as R presents it.

    parameters
        Has R's parameter list as its signature, and returns the family's own parameters. Its
        arguments arrive recycled.
    limits
        Takes the family's parameters, and lists R's degenerate cases.
    options
        For a member, the trailing arguments that R has, as in ``{"p": {"lower_tail": True}}``.
    given
        A parameter whose presence selects another family, as ``mu`` does in ``dnbinom``.
    rounding
        The members that round their whole parameters, where the others give NaN.
    draws
        R's name for the number of draws.
    """

    package: str
    suffix: str
    family: type[Family]
    parameters: Callable[..., dict[str, Any]]
    limits: Callable[..., list[Limit]] | None = None
    options: Mapping[str, dict[str, Any]] = field(default_factory=dict)
    given: Mapping[str, type[Family]] = field(default_factory=dict)
    rounding: str = ""
    draws: str = "n"

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """R's parameters, in order."""
        return {k: p.default for k, p in inspect.signature(self.parameters).parameters.items()}

    @cached_property
    def is_count(self) -> bool:
        return Count in self.family.__mro__  # issubclass would search every registered subclass


class FamilyFunction:
    """Its methods take R's numeric arguments in order: the first, the parameters, then ``order``.

    :meth:`_values` is the one computation: it runs on arrays, and fast routes are traced from it.
    """

    def __init__(self, prefix: str, family: RFamily) -> None:
        self.prefix, self.family, self.member = prefix, family, MEMBERS[prefix]
        self.name = prefix + family.suffix
        self.full_name = f"{family.package}.{self.name}"
        options = family.options.get(prefix, self.member.options)
        first = family.draws if prefix == "r" else self.member.first
        self.defaults = {first: REQUIRED, **family.defaults, **options}
        self.flags = [name for name in options if name not in ("order", "rng")]
        names = family.defaults if prefix == "r" else self.defaults
        self.numbers = [name for name in names if name not in self.flags]

    @cached_property
    def routes(self) -> Routes:
        """Keyed by the flags; for a sampler, by whether it makes one draw."""
        if self.prefix == "r":
            return Routes(self._traced_draws, settings=1)
        return Routes(self._traced_values, settings=len(self.flags), elementwise=True)

    @cached_property
    def ordinary_parameters(self) -> Routes:
        """Gives the parameters back as floats, if they are valid single numbers."""
        return Routes(self._traced_check, plain=True)

    @cached_property
    def one_seeded(self) -> Routes:
        """Gives the only draw of a call from R's stream, as a plain number."""
        return Routes(partial(self._traced_seeded_draw, True), plain=True, leading=_FROM_STREAM)

    @cached_property
    def each_seeded(self) -> Routes:
        """The same for each of several draws."""
        return Routes(partial(self._traced_seeded_draw, False), plain=True, leading=_FROM_STREAM)

    def evaluate(self, flags: tuple[Any, ...], *arguments: Any) -> Numbers:
        """The values for arguments of any kind."""
        plain = [unwrapped(v) if type(v) is np.ndarray else v for v in arguments]
        if any(map(is_not, plain, arguments)):
            result = self.routes[(*flags, *map(type, plain))](*plain)
            if type(result) is np.ndarray:
                return result
        numbers, length = self._recycled(arguments)
        result = self._by_route(flags, numbers, length)
        if result is None:
            with np.errstate(all="ignore"):
                result = self._values(numbers, self._options(flags))
            result = keep_missing(spread(result, (length,)), _present(numbers), self.prefix)
        given = _present(arguments)
        if length == 1 and not any(map(np.ndim, given)):
            return result.flat[0]
        return with_attributes(spread(result, (length,)), given)

    def draw(self, count: int, rng: Any, *arguments: Any, made: Any = None) -> Array:
        """The draws for arguments of any kind. A seeded route may have ``made`` some already."""
        numbers, _ = self._recycled(arguments, count)
        sampler, rng = seeded_sampler(self.full_name, rng)
        if made and None not in made:
            sampler = partial(self._sampler, OneDraw.replaying(made))
        with np.errstate(all="ignore"):
            if sampler:
                values = self._named(numbers)
                self.family.parameters(**values)  # raises where R stops
                plain = {k: v if v.ndim else float(v) for k, v in values.items()}
                draws = sampler(count, *map(plain.get, self.numbers))
            else:
                draws = spread(self._values(numbers, {"rng": rng}, (count,)), (count,))
        return keep_missing(draws, _present(numbers), self.prefix)

    def few_draws(self, count: int, route: Any, stream: Any, *numbers: Any) -> Array | None:
        """Seeded draws by the route for one; None if it declines these parameters."""
        draws = []
        for _ in range(count):
            if (draw := route(stream, *numbers)) is None:
                return None
            draws.append(self.draw(1, None, *numbers, made=draw)[0] if type(draw) is list else draw)
        return np.array(draws)

    def _recycled(self, arguments: Any, length: int | None = None) -> tuple[list[Any], int]:
        """Each argument as None, a single number or a vector of the one length."""
        numbers = [
            None if value is None and self.defaults[name] is None else _as_numbers(name, value)
            for name, value in zip(self.numbers, arguments, strict=True)
        ]
        if length is None:
            sizes = [number.size for number in numbers if number is not None]
            length = max(sizes) if min(sizes) else 0
        for position, number in enumerate(numbers):
            if type(number) is np.ndarray and not (number.shape == (length,) and length > 1):
                is_single = number.size == 1 and length
                numbers[position] = number.flat[0] if is_single else recycle(length, x=number)[0]
        return numbers, length

    def _by_route(self, flags: tuple[Any, ...], numbers: list[Any], length: int) -> Any:
        route = self.routes[(*map(bool, flags), *map(type, numbers))]
        if length <= LONGEST:
            return route(*numbers)
        if not self.family.family._elementary or self.prefix not in "dpq":
            return None
        return on_long_vectors(route, numbers, length)

    def _traced_values(self, *arguments: Any) -> Numbers:
        flags, numbers = arguments[: len(self.flags)], arguments[len(self.flags) :]
        result = self._values(numbers, self._options(flags))
        return None if np.isnan(result.min()) else result

    def _traced_draws(self, single: bool, *arguments: Any) -> Numbers:
        if not single:
            count, rng, *numbers = arguments
            draws = self._values(numbers, {"rng": rng}, (count,))
            return draws if self._are_valid(numbers) else None
        rng, *numbers = arguments
        if self._traced_check(*numbers) is None:
            return None
        return self._values(numbers, {"rng": rng}, ()).as_vector()

    def _traced_seeded_draw(self, single: bool, stream: Any, *numbers: Any) -> Numbers:
        checked = self._traced_check(*numbers)
        draw = checked and self._sampler(OneDraw(stream.drawn), 1, *checked)
        # A sampler that asks twice takes all of one ingredient before any of the other.
        if not single and len(stream.path.draws) > 1:
            raise UntraceableError
        return draw

    @property
    def _sampler(self) -> Any:
        return Seeded.stream and Seeded.stream.samplers[self.full_name]

    def _traced_check(self, *numbers: Any) -> tuple[Any, ...] | None:
        if any(map(np.ndim, _present(numbers))) or not self._are_valid(numbers):
            return None
        values = self._named(numbers)
        return tuple(map(values.get, self.numbers))

    def _are_valid(self, numbers: Any) -> bool:
        case, *others = self._cases(self._named(numbers))
        return not others and all(np.all(valid) for valid in _conditions(case))

    def _options(self, flags: tuple[Any, ...]) -> dict[str, Any]:
        usual = {name: value for name, value in self.member.options.items() if name != "order"}
        return usual | dict(zip(self.flags, map(bool, flags), strict=True))

    def _named(self, numbers: Any) -> dict[str, Any]:
        """The arguments that were given. For a count, R forgives a number that is nearly whole."""
        values = {k: v for k, v in zip(self.numbers, numbers, strict=True) if v is not None}
        if self.family.is_count:
            rule = "round" if self.prefix in self.family.rounding.split() else "d"
            for name, declared in self.family.family._parameters().items():
                if declared.domain.integer:
                    values[name] = to_whole(name, values[name], rule)
            if self.prefix in ("d", "p"):
                first = self.member.first
                values[first] = to_whole(first, values[first], self.prefix)
        return values

    def _values(self, numbers: Any, options: dict[str, Any], size: Any = None) -> Numbers:
        values = self._named(numbers)
        points = [values.pop(name) for name in self.numbers if name not in self.family.defaults]
        first, *others = self._cases(values)
        result = self._in_case(first, points, options, size)
        for case in others:
            result = np.where(case.where, self._in_case(case, points, options, size), result)
        return result

    def _cases(self, values: dict[str, Any]) -> list[Limit]:
        """The distributions to evaluate, each overruling those before it where it applies."""
        declared = self.family
        params = declared.parameters(**values)
        family = next((f for name, f in declared.given.items() if name in params), declared.family)
        cases = [Limit(True, family, params)]
        for limit in declared.limits(**params) if declared.limits else []:
            if self.prefix in limit.members.split() and np.any(limit.where):
                cases = [limit] if np.all(limit.where) else [*cases, limit]
        return cases

    def _in_case(self, case: Limit, points: list[Array], options: Any, size: Any) -> Array:
        """The values where the arguments are valid, and NaN elsewhere."""
        first = LOG_PROBABILITY if self.prefix == "q" and options["log_p"] else self.member.domain
        conditions = _conditions(case)
        conditions += [
            _allowed(domain, v) for domain, v in zip((first, REAL), points, strict=False)
        ]
        if all(np.all(condition) for condition in conditions):
            arguments = points if size is None else [size]
            return as_array(self.member.evaluate(case.family(**case.params), *arguments, **options))
        params = {name: np.asarray(value, dtype=float) for name, value in case.params.items()}
        shape = np.broadcast_shapes(*map(np.shape, (*params.values(), *points)), size or ())
        valid = np.logical_and.reduce([np.broadcast_to(c, shape) for c in conditions])
        result = np.full(shape, np.nan)
        if valid.any():
            law = case.family(**{k: v if v.ndim == 0 else v[valid] for k, v in params.items()})
            kept = [np.broadcast_to(vector, shape)[valid] for vector in points]
            arguments = kept if size is None else [valid.sum()]
            result[valid] = self.member.evaluate(law, *arguments, **options)
        return result


def unwrapped(vector: Array) -> Numbers:
    """The number in a vector of one. Any other vector stays as it is."""
    return vector.item() if vector.shape == (1,) and vector.dtype.kind in "fi" else vector


def _as_numbers(name: str, value: Any) -> Numbers:
    if isinstance(value, float) or (type(value) is int and abs(value) < 2**63):
        return np.float64(value)
    array = as_floats(name, value)
    return array if array.ndim else array[()]


def _present(values: Any) -> list[Any]:
    return [value for value in values if value is not None]


def _conditions(case: Limit) -> list[Numbers]:
    params = {name: as_array(value, float) for name, value in case.params.items()}
    conditions = [_allowed(case.family._parameters()[k].domain, v) for k, v in params.items()]
    return conditions + [valid for _, valid, _ in case.family._constraints(**params)]


def _allowed(domain: Domain, values: Array) -> Numbers:
    """Where the values are in the domain; a single True, found quickly, if all are."""
    plain = values.ndim and values.size and not domain.integer
    if plain and domain.contains(values.min()) and domain.contains(values.max()):
        return np.True_
    return domain.contains(values)
