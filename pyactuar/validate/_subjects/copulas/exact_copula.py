"""Any of R's copulas in high precision."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

import mpmath as mp

from pyactuar.validate._register import NoAnswer, Refusal
from pyactuar.validate._subjects.copulas import exact_elliptical
from pyactuar.validate._subjects.copulas.exact_pairs import GENERATORS, PAIRS

INDEPENDENCE = {"gumbel": 1, "joe": 1, "plackett": 1, "tev": -1}
"""The parameter at independence, where it is not 0."""
RANGES = {"clayton": (-1, mp.inf), "frank": (-mp.inf, mp.inf), "amh": (-1, 1), "fgm": (-1, 1)}
RANGES |= dict.fromkeys(["gumbel", "joe"], (1, mp.inf))
RANGES |= dict.fromkeys(["huslerReiss", "galambos", "plackett"], (0, mp.inf))
RANGES |= dict.fromkeys(["normal", "t", "tev"], (-1, 1)) | {"tawn": (0, 1)}

# Enough digits to hold 1 - p for the smallest double.
_EVERY_DOUBLE = 330


@dataclass(frozen=True)
class Model:
    """Points are lists of mpmath numbers."""

    family: str
    dim: int
    parameters: tuple[Any, ...]
    dispstr: str | None = None
    flip: tuple[bool, ...] = ()

    @classmethod
    def of(cls, copula: Any, free: Sequence[Any] = ()) -> "Model":
        """From the slots of a compat object, with other free parameters if given."""
        if copula.family not in (*PAIRS, "normal", "t", "indep", "upfh", "lowfh"):
            raise NoAnswer(f"this has no formula for a {copula.family}Copula")
        parameters = copula.parameters.tolist()
        for place, value in zip(copula.is_free.nonzero()[0], free, strict=False):
            parameters[place] = value
        if any(map(mp.isnan, parameters)):
            raise Refusal("the copula has no parameter")
        flip = () if copula.flip is None else tuple(map(bool, copula.flip))
        return cls(
            copula.family, copula.dimension, tuple(map(mp.mpf, parameters)), copula.dispstr, flip
        )

    @property
    def theta(self) -> Any:
        return self.parameters[0]

    @property
    def df(self) -> Any:
        return self.parameters[-1] if self.family in ("t", "tev") else mp.inf

    @property
    def is_independent(self) -> bool:
        at_independence = self.family in PAIRS and self.theta == INDEPENDENCE.get(self.family, 0)
        return at_independence or self.family == "indep"

    def matrix(self) -> list[list[Any]]:
        """The correlations, with the signs that the flips give them."""
        matrix = [[mp.mpf(1)] * self.dim for _ in range(self.dim)]
        flip = self.flip or (False,) * self.dim
        for index, (i, j) in enumerate(combinations(range(self.dim), 2)):
            value = self.parameters[{"un": index, "toep": j - i - 1}.get(str(self.dispstr), 0)]
            value = value ** (j - i) if self.dispstr == "ar1" else value
            matrix[i][j] = matrix[j][i] = value * (-1) ** (flip[i] + flip[j])
        return matrix

    def cdf(self, u: list[Any]) -> Any:
        if min(u) == 0 or sorted(u)[1] == 1:
            return min(u)
        if self.dispstr:
            if self.dim > 2:
                return exact_elliptical.cdf_by_tilting(u, self.matrix(), self.df)
            return exact_elliptical.pair_cdf(u[0], u[1], self.matrix()[0][1], self.df)
        with mp.workdps(self._digits(u)):
            flip = self.flip or (False,) * self.dim
            sides = [
                ((1, 1), (1 - p, -1)) if f else ((p, 1),) for p, f in zip(u, flip, strict=True)
            ]
            return mp.fsum(
                mp.fprod(sign for _, sign in corner) * self._cdf([p for p, _ in corner])
                for corner in product(*sides)
            )

    def log_density(self, u: list[Any]) -> Any:
        if self.family in ("upfh", "lowfh"):
            raise Refusal("the Fréchet bounds have no density")
        if min(u) == 0 or max(u) == 1:
            return mp.ninf
        if self.dispstr:
            return exact_elliptical.log_density(u, self.matrix(), self.df)
        if self.is_independent:
            return mp.mpf(0)
        with mp.workdps(replace(self, flip=())._digits(u)):
            u = self._reflected(u)
            if self.dim == 2:
                return mp.log(PAIRS[self.family](u[0], u[1], self.theta)[2])
            return mp.log(self._mixed_derivative(u, self.dim))

    def conditional(self, u: list[Any]) -> Any:
        """The cdf of the last of these leading coordinates given the others."""
        if len(u) == 1 or u[-1] in (0, 1) or self.is_independent:
            return u[-1]
        if min(u) == 0 or max(u) == 1:
            raise Refusal("a conditional law is not defined on the edge of the cube")
        if self.dispstr:
            return exact_elliptical.conditional(u, self.matrix(), self.df)
        with mp.workdps(self._digits(u)):
            w, order = self._reflected(u), len(u) - 1
            if self.family in ("upfh", "lowfh"):
                h = mp.mpf(w[-1] >= (w[0] if self.family == "upfh" else 1 - w[0]))
            elif order == 1:
                h = PAIRS[self.family](w[0], w[1], self.theta)[1]
            else:
                h = self._mixed_derivative(w, order) / self._mixed_derivative(w[:-1], order)
            return 1 - h if self.flip and self.flip[order] else h

    def quantile(self, known: list[Any], level: Any, near: float) -> Any:
        """The inverse of :meth:`conditional`, sought outward from ``near`` on the logit scale."""
        if not known or level in (0, 1):
            return level

        def reached(logit: Any) -> bool:
            with mp.workdps(mp.mp.dps + int(max(logit, 0))):
                return self.conditional([*known, mp.sigmoid(logit)]) >= level

        centre = mp.log(max(near, 1e-310)) - mp.log(max(1 - near, 1e-16))
        width = mp.mpf(max(2e-11, 4e-16 / max(1 - near, 1e-16)))
        while reached(centre - width) or not reached(centre + width):
            if width > 1500:
                return mp.mpf(not reached(centre))
            width *= 64
        low, high = centre - width, centre + width
        while high - low > 5e-11:  # next to 1, later coordinates feel the complement's digits
            middle = (low + high) / 2
            low, high = (low, middle) if reached(middle) else (middle, high)
        return mp.sigmoid((low + high) / 2)

    def _digits(self, u: list[Any]) -> int:
        """Working digits that outlast the cancellation in the textbook formulas."""
        edges = mp.fsum(-mp.log10(min(p, 1 - p)) for p in u if 0 < p < 1)
        strength = abs(self.theta) / 2 if self.family == "frank" else 0
        return int(50 + edges + strength) + _EVERY_DOUBLE * any(self.flip)

    def _reflected(self, u: list[Any]) -> list[Any]:
        return [1 - p if self.flip and self.flip[j] else p for j, p in enumerate(u)]

    def _cdf(self, u: list[Any]) -> Any:
        u = [p for p in u if p < 1]
        if self.is_independent or len(u) < 2 or min(u) == 0:
            return mp.fprod(u)
        if self.family in ("upfh", "lowfh"):
            return min(u) if self.family == "upfh" else max(u[0] + u[1] - 1, 0)
        if len(u) == 2:
            return PAIRS[self.family](u[0], u[1], self.theta)[0]
        generator, inverse = GENERATORS[self.family]
        return inverse(mp.fsum(generator(p, self.theta) for p in u), self.theta)

    def _mixed_derivative(self, u: list[Any], order: int) -> Any:
        """The derivative of an Archimedean cdf in its first coordinates, by the chain rule."""
        generator, inverse = GENERATORS[self.family]
        theta, step = self.theta, mp.mpf(10) ** -25
        total = mp.fsum(generator(p, theta) for p in u)
        with mp.workdps(mp.mp.dps + 25 * order + int(order * max(-mp.log10(total), 0))):
            slopes = (
                mp.diff(lambda x: generator(x, theta), p, h=step * min(p, 1 - p)) for p in u[:order]
            )
            scale = total if self.family == "clayton" or total < 1 else 1
            bend = mp.diff(lambda s: inverse(s, theta), total, order, h=step * scale)
            return bend * mp.fprod(slopes)
