"""How often each estimator's 95% intervals cover the truth, by simulation.

    python -m validation.interval_coverage [samples] [a pattern for the cases' names]

Coverage is one less the share of samples whose interval is given and misses, for the parameter
that is missed most. An interval that is withheld misleads nobody, so its share is shown beside.
A case is a name, the true values, and a function of a seed that gives an interval for each.
"""

import re
import sys
import warnings
from functools import partial

import numpy as np

from pyactuar import copulas, extremes, spliced
from pyactuar import distributions as laws
from pyactuar.fitting import GroupedData, Losses, minimum_distance

SIZES = (50, 1000)
LOGNORMAL, GAMMA, WEIBULL = laws.Lognormal(7, 1.5), laws.Gamma(0.5, 1), laws.Weibull(0.6, 1)
PARETO, COUNTS = laws.Pareto(3, 1), laws.NegativeBinomial(2, 0.4)


def case(name, truth, size, fit, how=None, params=None):
    """The intervals of a fit to draws from the truth, by ``how`` or else by default."""
    params = params or truth.params

    def intervals(seed):
        found = fit(truth.rvs(size, rng=seed))
        names = [name for name in found.estimated if name in params]
        if how == "bootstrap":  # one set of replicates is enough to judge the last parameter
            return {names[-1]: found.confint(names[-1], method=how, replicates=99, rng=seed)}
        return {name: found.confint(name, method=how) for name in names}

    return f"{how or 'default'}: {name}, {truth}, n = {size}", params, intervals


def capped(x):
    limit = np.exp(8.5)
    return Losses.right_censored(np.minimum(x, limit), x > limit)


def grouped(x):
    edges = [0, 200, 500, 1000, 3000, 10_000, np.inf]
    return GroupedData(edges, np.histogram(x, edges)[0])


def of_families():
    light = [laws.Lognormal(7, 0.5), laws.Lognormal(7, 1), laws.Pareto(6, 1)]
    families = {
        "likelihood": [LOGNORMAL, GAMMA, WEIBULL, PARETO, COUNTS],
        "moments": [LOGNORMAL, GAMMA, WEIBULL, PARETO, COUNTS, *light],
        "quantiles": [LOGNORMAL, GAMMA, WEIBULL],
    }
    for method, truths in families.items():
        for truth in truths:
            fit = partial(type(truth).fit, method=method)
            for size in SIZES:
                yield case(method, truth, size, fit)
            if truth in (LOGNORMAL, GAMMA):
                yield case(method, truth, 50, fit, "bootstrap")
            if method == "likelihood":
                yield case(method, truth, 50, fit, "profile")
    for observe in (capped, grouped):
        for size in SIZES:
            name = f"likelihood, {observe.__name__}"
            yield case(name, LOGNORMAL, size, lambda x, see=observe: laws.Lognormal.fit(see(x)))
    for deductible in LOGNORMAL.ppf([0.25, 0.75]).round():

        def fit(x, deductible=deductible):
            return laws.Lognormal.fit(Losses(x).truncated(deductible))

        for size in (50, 250):
            recorded = laws.Truncated(LOGNORMAL, deductible)
            yield case("likelihood", recorded, size, fit, params=LOGNORMAL.params)
    for measure in ("cvm", "ad"):
        fit = partial(minimum_distance, laws.Lognormal, measure=measure)
        yield case(measure, LOGNORMAL, 50, fit, "bootstrap")


def of_splices():
    for truth in (spliced.LognormalPareto(1.5, 2, 0.5), spliced.LognormalGPD(2, 2, 1, 0.5)):
        for size in (100, 1000):
            yield case("splice", truth, size, type(truth).fit)


def of_extremes():
    fits = {laws.GPD: partial(extremes.fit_gpd, threshold=0), laws.GEV: extremes.fit_gev}
    for family, fit in fits.items():
        methods = ["likelihood", "pwmu", "pwmb"] + ["moments"] * (family is laws.GPD)
        for shape in (-0.2, 0.1, 0.3, 0.6):
            truth = family(0, 1, shape)
            for method in methods:
                for size in SIZES:
                    yield case(method, truth, size, partial(fit, method=method))
                if method != "likelihood" or shape in (0.1, 0.6):
                    yield case(method, truth, 50, partial(fit, method=method), "bootstrap")
            yield case("likelihood", truth, 50, fit, "profile")
    for method in ("pickands", "mdpd", "medians"):
        fit = partial(fits[laws.GPD], method=method)
        yield case(method, laws.GPD(0, 1, 0.3), 50, fit, "bootstrap")


def of_high_quantiles():
    def of_tail(x, p, how):
        return extremes.fit_gpd(x, 0).quantile_table(p, method=how)

    def of_maxima(x, p, how):
        return extremes.fit_gev(x).return_level_table(1 / (1 - p), method=how)

    def intervals(table, truth, size, p, how, seed):
        return {"level": table(truth.rvs(size, rng=seed), p, how)[["lower", "upper"]].iloc[0]}

    for truth, table in ((laws.GPD(0, 1, 0.3), of_tail), (laws.GEV(0, 1, 0.3), of_maxima)):
        for size, p in ((50, 0.9), (50, 0.995), (150, 0.995), (500, 0.995)):
            for how in ("wald", "profile"):
                name = f"{how}: {p} quantile, {truth}, n = {size}"
                yield name, {"level": truth.ppf(p)}, partial(intervals, table, truth, size, p, how)


def of_tail_shapes():
    truth = laws.Pareto1(2, 1)

    def intervals(method, k, seed):
        table = extremes.tail_shape(truth.rvs(1000, rng=seed), method, k)
        return {"shape": table[["lower", "upper"]].iloc[0]}

    for method in ("hill", "regular_variation", "dekkers_einmahl_de_haan", "pickands"):
        for k in (20, 100):
            yield f"wald: {method}, k = {k}", {"shape": 0.5}, partial(intervals, method, k)


def of_dependence():
    def fit(truth, method, zeros, u):
        return copulas.fit_copula(truth, np.where(u < zeros, 0, u), method=method)

    for truth in (copulas.Gumbel(2), copulas.Clayton(2), copulas.Frank(5)):
        for method in ("pseudo_likelihood", "tau", "rho"):
            yield case(method, truth, 50, partial(fit, truth, method, 0))
            yield case(f"{method}, 70% zeros", truth, 300, partial(fit, truth, method, 0.7))
    truth = copulas.Gumbel(2)
    for how in ("profile", "bootstrap"):
        yield case("pseudo_likelihood", truth, 50, partial(copulas.fit_copula, truth), how)
    lines = copulas.Joint(truth, [laws.Lognormal(0, 1), laws.Gamma(2, 1)])
    params = {"0.meanlog": 0, "0.sdlog": 1, "1.shape": 2, "1.rate": 1, "theta": 2}
    for method in ("two_stage", "full"):
        joint = partial(copulas.fit_joint, "gumbel", [laws.Lognormal, laws.Gamma], method=method)
        yield case(method, lines, 100, joint, params=params)
    maxima = copulas.Joint(truth, [laws.GEV(0, 1, 0.2)] * 2)
    yield case("joint maxima", maxima, 100, copulas.fit_joint_maxima, params=truth.params)


def cases():
    for subject in (
        of_families,
        of_splices,
        of_extremes,
        of_high_quantiles,
        of_tail_shapes,
        of_dependence,
    ):
        yield from subject()


def coverage(truth, intervals, samples):
    """The least coverage among the parameters, and the share of samples with no interval."""
    misses, withheld = dict.fromkeys(truth, 0), 0
    for seed in range(samples):
        try:
            found = intervals(seed)
        except ValueError:
            withheld += 1
            continue
        withheld += np.isnan(np.array(list(found.values()), dtype=float)).all()
        for name, (low, high) in found.items():
            misses[name] += truth[name] < low or truth[name] > high
    return 1 - max(misses.values()) / samples, withheld / samples


def main(samples="200", pattern=""):
    warnings.simplefilter("ignore")
    for name, truth, intervals in cases():
        if re.search(pattern, name):
            covered, withheld = coverage(truth, intervals, int(samples))
            print(f"{covered:4.0%} covered, {withheld:4.0%} withheld: {name}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
