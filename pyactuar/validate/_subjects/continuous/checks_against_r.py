"""Every d, p, q, r, m, lev and mgf function, against R."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from hypothesis import strategies as st

from pyactuar import compat
from pyactuar.validate._check import check
from pyactuar.validate._strategies import log_uniform, seeds, tail_probabilities, uniform
from pyactuar.validate._subjects.continuous.calls import FAMILY_OF, MEMBERS, NONCENTRAL, named
from pyactuar.validate._subjects.continuous.cases import (
    Params,
    levels,
    native_law,
    parameters,
    points,
    rounded,
)

_SHARE = 0.2
_SLOW_SHARE = 0.1
_SLOW = ("chisq", "phtype")
# For other orders the arbiter has to integrate, so they have a check of their own.
_WHOLE_ORDERS = ("fpareto", "pareto2", "pareto3", "pareto4", "invgauss", "phtype")

_whole_orders = st.sampled_from([1.0, 2.0, 3.0])


def _functions(prefixes: str, suffix: str) -> dict[str, Callable[..., Any]]:
    found = {}
    for name in named(prefixes, suffix):
        package, function = name.split(".")
        found[MEMBERS[name][0]] = getattr(getattr(compat, package), function)
    return found


def _in_r(suffix: str, params: Params, other_way: bool) -> Params:
    """R's arguments; with ``other_way``, through the alternative that R offers."""
    arguments = dict(params)
    if other_way and suffix == "chisq":
        del arguments["ncp"]
    elif other_way and suffix == "invgauss":
        arguments["dispersion"] = 1 / arguments.pop("shape")
    elif other_way and suffix == "gamma":
        arguments["scale"] = 1 / arguments.pop("rate")
    elif other_way and "scale" in params and suffix in ("burr", "invexp", "invgamma", "pareto2"):
        arguments["rate"] = 1 / arguments.pop("scale")
    return arguments


def _register(
    kind: str, prefixes: str, suffix: str, calls: Callable[..., None], **cases: Any
) -> None:
    covers = named(prefixes, suffix)
    if not covers:
        return
    sampler = prefixes == "r"
    check(
        "continuous",
        {
            "params": parameters(FAMILY_OF[suffix], "ordinary" if sampler else "extreme"),
            "other_way": st.booleans(),
            **cases,
        },
        covers=covers,
        needs=("actuar",) if any(name.startswith("actuar") for name in covers) else (),
        name=f"{suffix}_{kind}",
        share=0.003 if sampler else _SLOW_SHARE if suffix in _SLOW else _SHARE,
        recorded=0 if sampler else 3,
    )(partial(calls, suffix))


def _probabilities(
    suffix: str, params: Params, other_way: bool, body: float, tail: float, upper: bool, log: bool
) -> None:
    law, arguments = native_law(FAMILY_OF[suffix], params), _in_r(suffix, params, other_way)
    _in_body_and_tail(suffix, law, arguments, body, tail, upper, log)


def _in_body_and_tail(
    suffix: str, law: Any, arguments: Params, body: float, tail: float, upper: bool, log: bool
) -> None:
    functions, x = _functions("d p q", suffix), points(law, body, tail, upper)
    functions["d"](x, **arguments, log=log)
    functions["p"](x, **arguments, lower_tail=not upper, log_p=log)
    if "q" in functions:
        p = np.log([body, tail]) if log else [body, tail]
        functions["q"](p, **arguments, lower_tail=not upper, log_p=log)


def _moments(
    suffix: str,
    params: Params,
    other_way: bool,
    body: float,
    tail: float,
    upper: bool,
    order: float,
    reach: float,
) -> None:
    functions, arguments = _functions("m lev mgf", suffix), _in_r(suffix, params, other_way)
    law = native_law(FAMILY_OF[suffix], params)
    small_order = 1.0 if law.tail_index > 1 else rounded(law.tail_index / 2, 3)
    if suffix in _WHOLE_ORDERS or not law._has_power(np.array(small_order)):
        small_order = 0.0 if law.tail_index <= 1 else 1.0
    functions["m"]([small_order, order], **arguments)
    if "lev" in functions:
        orders = 1.0 if suffix == "invgauss" else [order, order, 1.0]
        limits = points(law, body, tail, upper)
        functions["lev"]([*limits, limits[0]], **arguments, order=orders)
    if "mgf" in functions:
        size = min(1 / (law.isf(0.01) - law.ppf(0.01)), law.mgf_bound or np.inf)
        t = [rounded(-body * size, 6), rounded(reach * size, 6)]
        functions["mgf"](t, **arguments, log=upper)


def _draws(suffix: str, params: Params, other_way: bool, concentrated: Params, seed: int) -> None:
    draw = _functions("r", suffix)["r"]
    draw(5000, **_in_r(suffix, params, other_way), rng=seed)
    # Enough draws, of a distribution narrow enough, to show a scale that is 5% out.
    if suffix == "lnorm":
        concentrated = concentrated | {"sdlog": 1 / concentrated["sdlog"]}
    draw(400_000 if suffix in ("cauchy", "t") else 200_000, **concentrated, rng=seed)


for _suffix in FAMILY_OF:
    _where = {"body": levels, "tail": tail_probabilities, "upper": st.booleans()}
    _orders = _whole_orders if _suffix in _WHOLE_ORDERS else _whole_orders | uniform(-2, 4)
    _reach = uniform(-3, 0.99) | log_uniform(1e-12, 0.1)
    _register("probabilities", "d p q", _suffix, _probabilities, **_where, log=st.booleans())
    _register("moments", "m lev mgf", _suffix, _moments, **_where, order=_orders, reach=_reach)
    _narrow = parameters(FAMILY_OF[_suffix], "concentrated")
    _register("draws", "r", _suffix, _draws, concentrated=_narrow, seed=seeds)


def _noncentral(suffix: str, params: Params, **where: Any) -> None:
    _in_body_and_tail(suffix, NONCENTRAL[suffix](**params), params, **where)


for _suffix, _family in NONCENTRAL.items():
    _shapes = {name: log_uniform(0.5, 60) for name in _family._parameters()}
    _shapes["ncp"] = uniform(-6, 6) if _suffix == "t" else log_uniform(0.01, 40)
    check(
        "continuous",
        {
            "params": st.fixed_dictionaries(_shapes),
            "body": levels,
            "tail": log_uniform(1e-12, 0.01),
            "upper": st.booleans(),
            "log": st.booleans(),
        },
        covers=named("d p q", _suffix, "stats"),
        name=f"noncentral_{_suffix}",
        share=_SLOW_SHARE,
        recorded=2,
    )(partial(_noncentral, _suffix))


@check(
    "continuous",
    {
        "shape": uniform(3, 8),
        "start": log_uniform(0.1, 10),
        "order": uniform(-2, 2.5),
        "limit": log_uniform(0.1, 100),
    },
    covers=["actuar.mpareto2", "actuar.levpareto3", "actuar.minvgauss", "actuar.levinvgauss"],
    needs=("actuar",),
    share=0.01,
    recorded=1,
)
def fractional_orders(shape: float, start: float, order: float, limit: float) -> None:
    compat.actuar.mpareto2(order, start, shape)
    compat.actuar.levpareto3(start + limit, start, shape, order=order)
    compat.actuar.minvgauss(order, start, shape)
    compat.actuar.levinvgauss(limit, start, shape, order=order)


@check(
    "continuous",
    {"x": uniform(0.1, 3), "p": levels, "lower": st.booleans()},
    covers=["stats.pnorm", "stats.qgamma", "stats.dt", "stats.pf", "actuar.pinvgauss"],
    needs=("actuar",),
    share=0.02,
    recorded=2,
)
def degenerate_parameters(x: float, p: float, lower: bool) -> None:
    stats, actuar = compat.stats, compat.actuar
    points, ends = [0, x, 1], [0, p, 1]
    stats.dnorm(points, x, [0, 0, -1])
    stats.pnorm(points, x, 0, lower_tail=lower)
    stats.qnorm(ends, x, 0, lower_tail=lower)
    stats.plnorm(points, 0, 0, lower_tail=lower)
    stats.dgamma(points, 0)
    stats.pgamma(points, [0, 0, 2], lower_tail=lower)
    stats.qgamma(ends, 0, lower_tail=lower)
    stats.pchisq(points, 0, lower_tail=lower)
    stats.punif(points, x, x, lower_tail=lower)
    stats.qunif(ends, x, x, lower_tail=lower)
    stats.pexp(points, [np.inf, 0, -1], lower_tail=lower)
    stats.pbeta(p, [0, 2], [2, 0], lower_tail=lower)
    stats.qcauchy(ends, x, 0)
    stats.qlogis(ends, x, 0)
    stats.dt(points, [np.inf, 3, 0])
    stats.pf(x, [np.inf, 3], [4, np.inf], lower_tail=lower)
    actuar.pinvgauss(x, [np.inf, 2], 3, lower_tail=lower)
    actuar.qpareto([p, 1.5, np.nan], [2, 2, 2, -1], 3)
