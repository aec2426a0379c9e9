"""The docstrings of the functions that are made from a family."""

import re
from functools import cache
from typing import Any

from pyactuar.compat._dpqr._function import REQUIRED, FamilyFunction

_ARGUMENTS = {
    "x": "The values at which to evaluate the density, or for a count the probability.",
    "q": "The values whose cumulative probabilities are wanted.",
    "p": "The probabilities, from 0 to 1, whose quantiles are wanted.",
    "limit": "The policy limit, at which the loss is capped.",
    "order": "The power of the loss whose expectation is taken; 1 gives the mean.",
    "t": "The argument of E[exp(tX)]. Beyond its range the result is NaN.",
    "log": "Whether to return the natural logarithm, which does not underflow.",
    "lower_tail": "Whether probabilities are P(X <= x). If not, they are P(X > x).",
    "log_p": "Whether probabilities are given as their natural logarithms.",
    "rng": "A seed or generator. Without one, draws follow ``stats.set_seed`` if it was called.",
}
_DRAWS = "The number of draws. A vector stands for its length."
_RETURNS = {
    "d": "The density at each value, or for a count the probability of that value.",
    "p": "The probability of the chosen tail at each value.",
    "q": "For each probability, the smallest value at which the distribution reaches it.",
    "r": "The draws, always as a vector.",
    "m": "E[X^order], which is ``inf`` where the moment does not exist.",
    "lev": "E[min(X, limit)^order].",
    "mgf": "E[exp(tX)], or its logarithm.",
}
_POINTS = {"q": "[0.5, 0.995]", "r": "5", "m": "1", "mgf": "-0.1"}

_SHAPE = "A shape parameter, free of the currency unit, as in the formula above."
_LOCATION = "Shifts the distribution along the axis, in the currency of the losses."
_SCALE = "Stretches the distribution along the axis, in the currency of the losses."
# Each of R's parameters, with an ordinary value. A family may have its own, as "suffix name".
_PARAMETERS: dict[str, tuple[str, Any]] = {
    "shape": (_SHAPE, 2.5),
    "shape1": (_SHAPE, 2.5),
    "shape2": (_SHAPE, 1.5),
    "shape3": (_SHAPE, 1.7),
    "shapelog": ("The shape of the gamma distribution that log(X) follows.", 2.5),
    "ratelog": ("The rate of the gamma distribution of log(X), and the tail index of X.", 3.0),
    "scale": (_SCALE, 3.0),
    "scale1": ("The scale of the first Gumbel component.", 2.0),
    "scale2": ("The scale of the second Gumbel component.", 1.5),
    "rate": ("The reciprocal of the scale; where there is also ``scale``, give only one.", 0.4),
    "loc": (_LOCATION, 0.5),
    "loc1": ("The location of the first Gumbel component.", 0.5),
    "loc2": ("The location of the second Gumbel component, at least ``loc1``.", 2.0),
    "location": (_LOCATION, 0.5),
    "alpha": ("The mode, which shifts the distribution along the axis.", 20.0),
    "min": ("The smallest possible value.", 0.5),
    "max": ("The largest possible value.", 4.0),
    "mean": ("The expected value.", 2.0),
    "sd": ("The standard deviation.", 1.5),
    "meanlog": ("The mean of log(X).", 1.0),
    "sdlog": ("The standard deviation of log(X).", 1.5),
    "dispersion": ("The reciprocal of ``shape``, which it overrides.", None),
    "df": ("The degrees of freedom, which need not be whole.", 4.5),
    "df1": ("The degrees of freedom of the numerator.", 4.5),
    "df2": ("The degrees of freedom of the denominator.", 7.5),
    "ncp": ("The noncentrality; 0 gives the usual, central distribution.", None),
    "lambda_": ("The mean of the Poisson count, before any change to its zeros.", 6.0),
    "size": ("The number of trials; for a negative binomial count, of successes.", 12),
    "prob": ("The probability of success in each trial.", 0.3),
    "mu": ("The mean count, to be given instead of ``prob``.", None),
    "p0": ("The probability of a count of zero.", 0.1),
    "m": ("The size of the first sample.", 8),
    "n": ("The size of the sample, or of the second of two.", 10),
    "hyper m": ("The number of white balls in the urn.", 30),
    "hyper n": ("The number of black balls in the urn.", 40),
    "hyper k": ("The number of balls drawn, without replacement.", 20),
    "logarithmic prob": ("The parameter of the series: masses are as prob^k / k.", 0.8),
    "gev shape": ("Positive for a heavy tail, 0 for Gumbel's, negative for a bounded one.", 0.3),
    "gpd shape": ("Positive for a heavy tail, 0 for an exponential, negative if bounded.", 0.3),
    "gpd loc": ("The threshold, below which there is no probability.", 0.5),
}
_PARAMETERS["zmlogarithmic prob"] = _PARAMETERS["logarithmic prob"]


def example_parameters(suffix: str, names: Any) -> dict[str, Any]:
    """Ordinary values for those of these arguments that are parameters of the family."""
    values = {name: _parameter(suffix, name)[1] for name in names}
    return {k: v for k, v in values.items() if v and not (k == "rate" and "scale" in values)}


def describe(function: FamilyFunction) -> str:
    """A docstring in NumPy's style."""
    declared, prefix = function.family, function.prefix
    package, family = declared.package, declared.family
    invalid = "raises an error" if package == "evd" else "gives NaN and a warning"
    formula = _formula(family.__doc__ or "")
    lines = [
        f"{function.member.title} of :class:`{family.__name__}`, as R's ``{function.name}``.\n",
        f"{formula}\n",
        f"Arguments are recycled. An invalid parameter {invalid}.\n",
        "Parameters\n----------",
    ]
    for name, default in function.defaults.items():
        if name in declared.defaults:
            kind, meaning = "array_like", _parameter(declared.suffix, name)[0]
        elif name == declared.draws:
            kind, meaning = "int", _DRAWS
        else:
            kind = "bool" if name in function.flags else "array_like"
            kind, meaning = "int or Generator" if name == "rng" else kind, _ARGUMENTS[name]
        usual = (
            ""
            if default is REQUIRED
            else ", optional"
            if default is None
            else f", default {default}"
        )
        lines.append(f"{name} : {kind}{usual}\n    {meaning}")
    values = example_parameters(declared.suffix, declared.defaults)
    arguments = [_POINTS.get(prefix, "[1, 2]"), *(f"{k}={v}" for k, v in values.items())]
    return "\n".join(
        [
            *lines,
            "\nReturns\n-------",
            f"{'ndarray' if prefix == 'r' else 'float or ndarray'}\n    {_RETURNS[prefix]}",
            "\nExamples\n--------",
            f">>> from pyactuar.compat import {package}",
            f">>> values = {package}.{function.name}({', '.join(arguments)})",
        ]
    )


@cache
def _formula(docstring: str) -> str:
    return re.split(r"\sR:\s|\nParameters\n", docstring)[0].strip()


def _parameter(suffix: str, name: str) -> tuple[str, Any]:
    return _PARAMETERS.get(f"{suffix} {name}") or _PARAMETERS.get(name, (_SHAPE, None))
