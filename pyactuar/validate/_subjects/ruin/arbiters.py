"""Ruin probabilities in high precision, from transforms and the roots of polynomials."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from typing import Any

import mpmath as mp
import numpy as np
from scipy import optimize

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, Refusal, arbiter
from pyactuar.validate._subjects.ruin.rules import law_parameters

Polynomial = Array
"""Coefficients as mpmath numbers, from the highest power."""


@arbiter("actuar.ruin")
def ruin_at_zero(call: Call) -> dict[str, float]:
    return {"at_zero": _ruin_curve(call)(0)}


@arbiter("actuar.RuinFunction.__call__")
def ruin_at(call: Call) -> Array:
    given = call.arguments
    curve = _ruin_curve(given["self"]._origin)
    values = np.array([curve(u) for u in np.ravel(given["u"]).tolist()])
    lower = not given["survival"] if given["lower_tail"] is None else given["lower_tail"]
    return values if lower else 1 - values


def _ruin_curve(call: Call) -> Callable[[float], float]:
    """With D the denominator of the claims' mgf, the maximal loss has the mgf
    D(r) / D(0) times the product of root / (root - r) over the roots of Lundberg's equation
    that have a positive real part."""
    premium = mp.mpf(call.arguments["premium_rate"])
    top, bottom = _rational_mgf(law_parameters(call, "claims"), mp.mpf(1))
    wait_top, wait_bottom = _rational_mgf(law_parameters(call, "wait"), -premium)
    equation: Polynomial = np.polysub(np.polymul(top, wait_top), np.polymul(bottom, wait_bottom))[
        :-1
    ]
    unit = abs(bottom[-1] / bottom[-2])
    if equation[-1] / (bottom[-1] * wait_bottom[-1]) * unit > -1e-14:
        return lambda u: u if np.isnan(u) else 1.0
    rescaled = equation * [unit**k for k in range(equation.size)][::-1]
    guesses = np.roots((rescaled / rescaled[0]).astype(float)) * (1 + 1e-12j)
    found = mp.polyroots(list(rescaled), 200, extraprec=100, roots_init=guesses.tolist())
    roots = [root * unit for root in found if mp.re(root) > 0]
    terms = [
        np.polyval(bottom, r) / bottom[-1] * mp.fprod(s / (s - r) for s in roots if s is not r)
        for r in roots
    ]

    def curve(u: float) -> float:
        if not 0 <= u < np.inf:
            return u if np.isnan(u) else float(u < 0)
        return float(mp.re(mp.fdot(terms, [mp.exp(-r * u) for r in roots])))

    return curve


def _rational_mgf(given: dict[str, Array], factor: Any) -> tuple[Polynomial, Polynomial]:
    """The numerator and denominator of M(factor r)."""
    if "prob" in given:
        rates, prob = mp.matrix(np.atleast_2d(given["rates"]).tolist()), given["prob"].tolist()
        restarts = rates - rates * mp.ones(rates.rows, 1) * mp.matrix([prob])
        bottom = _characteristic(-rates / factor)
        return (2 - mp.fsum(prob)) * bottom - _characteristic(-restarts / factor), bottom
    speed = given["rate"] if "rate" in given else 1 / given["scale"]
    vectors = [given.get("shape", np.ones(1)), speed, given.get("weights", np.ones(1))]
    shapes, speeds, weights = (np.resize(v, max(map(len, vectors))).tolist() for v in vectors)
    if abs(sum(weights) - 1) > 1e-8:
        raise Refusal("the weights of a mixture add up to 1")
    orders = {r: max(k for k, s in zip(shapes, speeds, strict=True) if s == r) for r in speeds}

    def product(without_shape: float = 0, of_rate: float = 0) -> Polynomial:
        powers = {r: int(k - without_shape * (r == of_rate)) for r, k in orders.items()}
        factors = [np.array([-factor / r, 1]) for r, k in powers.items() for _ in range(k)]
        return reduce(np.polymul, factors, np.array([mp.mpf(1)]))

    parts = zip(shapes, speeds, weights, strict=True)
    top = reduce(np.polyadd, [product(k, r) * (w / mp.fsum(weights)) for k, r, w in parts])
    return top, product()


def _characteristic(matrix: Any) -> Polynomial:
    """det(rI - matrix), by Faddeev and LeVerrier's recursion."""
    coefficients, power = [mp.mpf(1)], mp.zeros(matrix.rows)
    for k in range(1, matrix.rows + 1):
        power = matrix * (power + coefficients[-1] * mp.eye(matrix.rows))
        coefficients.append(-mp.fsum(power[i, i] for i in range(matrix.rows)) / k)
    return np.array(coefficients)


@arbiter("actuar.adjCoef")
def adjustment(call: Call) -> Any:
    given = call.arguments
    if "none".startswith(given["reinsurance"]):
        if root := _first_crossing(given):
            return root
        raise Refusal("Lundberg's equation has no positive root")
    retentions = np.linspace(given["from_"], given["to"], given["n"])
    return {"x": retentions, "y": np.array([_first_crossing(given, y) for y in retentions])}


@arbiter("actuar.AdjustmentFunction.__call__")
def adjustment_at(call: Call) -> Array:
    knots = adjustment(call.arguments["self"]._origin)
    return np.interp(call.arguments["v"], knots["x"], knots["y"])


def _first_crossing(given: dict[str, Any], *retention: float) -> float:
    """Walk up in small steps from where the left side is below 1, then bisect."""
    wait = given["mgf_wait"] or (lambda x: 1 / (1 - x))
    rate = given["premium_rate"]
    rate = rate(*retention) if callable(rate) else rate

    def side(x: float) -> float:
        if given["mgf_claim"] is None:
            return given["h"](x, *retention)
        return given["mgf_claim"](x, *retention) * wait(-rate * x)

    low: float = np.float64(given["upper_bound"]) * 1e-7
    if not (height := side(low)) < 1:
        return 0.0
    takes_vectors, falling = True, True
    # While the left side still falls, its root and any pole beyond it are far off.
    while 0 < (ahead := side(low * (ratio := 1.25 if falling else 1.02))) < 1 or falling:
        if not 0 < ahead < 1:
            falling = False
            continue
        low, height, falling = low * ratio, ahead, falling and ahead <= height + 1e-15
        if takes_vectors and not falling:
            farthest = _last_below_one(side, low)
            low, takes_vectors = farthest, farthest > low
        if low > 1e6 * given["upper_bound"]:
            raise NoAnswer("no root was found")
    high = low * ratio
    if 1 <= side(high) < np.inf:
        return float(optimize.brentq(lambda x: side(x) - 1, low, high, xtol=1e-17 * low))
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if 0 < side(middle) < 1 else (low, middle)
    return float(low)


def _last_below_one(side: Callable[[Any], Any], start: float) -> float:
    """Take many steps in one call, where the user's function allows: it may be running in R."""
    steps = start * 1.02 ** np.arange(400)
    with suppress(TypeError, ValueError, ArithmeticError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        values = np.asarray(side(steps), dtype=float)
        if values.shape == steps.shape:
            last = max(int(np.argmin(np.append((values > 0) & (values < 1), False))) - 1, 0)
            if np.isclose(side(steps[last]), values[last], rtol=1e-12, atol=0):
                return float(steps[last])
    return start


def by_inversion(
    transform: Callable[[Any], Any], loading: float, u: float, order: int = 0
) -> float:
    """E[T^order; T finite] for claims of intensity 1, given the Laplace transform of P(X > x).

    The transform in u of E[exp(-delta T); T finite] is differenced in delta, then inverted.
    """
    # The inversion's error is absolute, and a high loading makes ruin rare.
    with mp.workdps(
        20 + 12 * order + int(5 * np.log10(1 + u) + min(u, 10) * np.log10(1 + loading))
    ):
        mean = transform(mp.mpf(0))
        premium, step = (1 + mp.mpf(loading)) * mean, mp.mpf(loading) ** 2 * 1e-12

        def start(delta: Any) -> Any:
            root = delta / (premium - mean)
            for _ in range(5 * (delta > 0)):
                root = delta / (premium - transform(root))
            return transform(root)

        starts = [start(j * step) for j in range(order + 1)]

        def differenced(s: Any) -> Any:
            at = transform(s)
            values = [(x - at) / (s * (premium - at) - j * step) for j, x in enumerate(starts)]
            return mp.difference(values, order) / (-step) ** order

        return float(mp.invertlaplace(differenced, u, method="cohen"))


def for_whole_claims(masses: list[float], loading: float, u: float) -> float:
    """Ruin with claims on 0, 1, ...: survival is a finite sum of compound Poisson masses, each
    taken at the negative time (k - u) / premium."""
    with mp.workdps(40 + int(u)):
        f = [mp.mpf(mass) / mp.fsum(masses) for mass in masses]
        premium, total = (1 + mp.mpf(loading)) * mp.fdot(f, range(len(f))), mp.mpf(0)
        claims = [(j, j * mass) for j, mass in enumerate(f) if j and mass]
        for k in range(int(u) + 1):
            time = (k - mp.mpf(u)) / premium
            g = [mp.exp(time * (f[0] - 1))]
            for n in range(1, k + 1):
                g.append(time / n * mp.fdot((term, g[n - j]) for j, term in claims if j <= n))
            total += g[k]
        return float(1 - total * loading / (1 + mp.mpf(loading)))


def within_horizon(loading: float, u: float, horizon: float) -> float:
    """Ruin in finite time with exponential claims of mean 1 and intensity 1, as an integral."""
    rho, time = 1 / (1 + loading), horizon * (1 + loading)
    angle = (np.arange(4000) + 0.5) * np.pi / 4000
    decay, shift = 1 + rho - 2 * rho**0.5 * np.cos(angle), u * rho**0.5 * np.sin(angle)
    size = rho * np.exp(u * (rho**0.5 * np.cos(angle) - 1) - time * decay) / decay
    rest = np.mean(size * (np.cos(shift) - np.cos(shift + 2 * angle)))
    return float((rho * np.exp((rho - 1) * u) if loading > 0 else 1) - rest)
