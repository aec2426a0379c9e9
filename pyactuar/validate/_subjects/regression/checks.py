"""``lm``, ``glm``, ``glm_nb`` and what is read from them."""

from typing import Any

import numpy as np
import pandas as pd
from hypothesis import strategies as st

from pyactuar.compat import MASS, stats
from pyactuar.validate._check import check
from pyactuar.validate._strategies import log_uniform, seeds
from pyactuar.validate._subjects.fitting.cases import rounded
from pyactuar.validate._subjects.regression.rules import SHAPES

AREA = "regression"
_ROWS = 48
_READ = "summary anova predict fitted residuals deviance df_residual nobs confint_default"
_READERS = [f"stats.{name}" for name in _READ.split()]
_TERMS = [
    "area * age",
    "0 + age + area:young",
    "area / age + band",
    "(area + young + age)^2 - area:age",
    "poly(age, 2) + relevel(factor(area), ref = 'c')",
    "cut(age, c(0, 3, 4.5, Inf)) + I(age^2) + log(years + 1)",
    "factor(trials) + age + I(2 * age)",
    "area:young + scale(age) + ifelse(area == 'B', 0, years)",
]
# A family, its links, and a response for it.
_FAMILIES = {
    "poisson": (["log", "sqrt"], "count"),
    "quasipoisson": (["log"], "count"),
    "Gamma": (["log", "inverse"], "size"),
    "inverse_gaussian": (["log"], "size"),
    "gaussian": (["identity", "log"], "size"),
    "binomial": (["logit", "probit", "cloglog", "cauchit"], "cbind(lapses, trials - lapses)"),
    "quasibinomial": (["logit"], "young"),
    "quasi": (["log"], "size"),
}


def _book(seed: int) -> pd.DataFrame:
    rng, rows = np.random.default_rng(seed), np.arange(_ROWS)
    age, years, trials = rng.uniform(2, 6, _ROWS), rng.uniform(0.5, 2, _ROWS), 4 + rows % 5
    bands = pd.Categorical.from_codes(rows // 4 % 4, ["low", "mid", "high", "top"], ordered=True)
    columns = {"area": np.array(["c", "B", "a"])[rows % 3], "young": rows % 2 == 0, "band": bands}
    columns |= {"age": rounded(age), "years": rounded(years), "trials": trials}
    columns["count"] = rng.negative_binomial(1.5, 1.5 / (1.5 + 3 * years * age))
    columns["size"] = rounded(rng.gamma(6, np.exp(0.2 * age)))
    return pd.DataFrame(columns | {"lapses": rng.binomial(trials, 0.4)})


def _read(fit: Any, smaller: Any, book: pd.DataFrame, **test: str) -> None:
    for generic in (stats.summary, stats.coef, stats.vcov, stats.fitted, stats.confint_default):
        generic(fit)
    for generic in (stats.deviance, stats.df_residual, stats.nobs, stats.logLik, stats.BIC):
        generic(fit)
    stats.AIC(smaller, fit)
    stats.residuals(fit)
    stats.residuals(fit, "pearson")
    stats.confint(fit, 2, 0.9)
    stats.anova(fit, **test)
    stats.anova(smaller, fit, **test)
    stats.predict(fit, book.iloc[:4], type="response", se_fit=True)


@check(
    AREA,
    {"seed": seeds, "terms": st.sampled_from(_TERMS), "weighted": st.booleans()},
    covers=["stats.lm", *_READERS],
    share=0.1,
    recorded=4,
)
def linear(seed: int, terms: str, weighted: bool) -> None:
    book = _book(seed)
    options: dict[str, Any] = {"weights": "years", "subset": "age < 5.8"} if weighted else {}
    fit = stats.lm(f"log(size) ~ {terms}", book, **options)
    _read(fit, stats.lm("log(size) ~ 1", book, **options), book)
    stats.predict(fit, book.iloc[:4], interval="prediction", level=0.9)


def generalised(family: str, seed: int, link: str) -> None:
    book, response = _book(seed), _FAMILIES[family][1]
    made = getattr(stats, family)(link, *["mu^2"] * (family == "quasi"))
    offset = {"offset": "log(years)"} if (response, link) == ("count", "log") else {}
    options: dict[str, Any] = {
        "control": stats.glm_control(1e-11, 100),
        "weights": "trials",
        **offset,
    }
    fit, smaller = (
        stats.glm(f"{response} ~ {x}", made, book, **options) for x in ("age + area", 1)
    )
    _read(fit, smaller, book, test="Chisq" if family in ("poisson", "binomial") else "F")


for _family, (_links, _) in _FAMILIES.items():
    check(
        AREA,
        {"family": st.just(_family), "seed": seeds, "link": st.sampled_from(_links)},
        covers=["stats.glm", "stats.glm_control", f"stats.{_family}"],
        needs=("MASS",),
        name=f"generalised_{_family}",
        share=0.02,
        recorded=1,
    )(generalised)


@check(
    AREA,
    {"seed": seeds, "theta": log_uniform(0.5, 20)},
    covers=["MASS.glm_nb", "MASS.negative_binomial", *SHAPES[:3]],
    needs=("MASS",),
    share=0.03,
    recorded=1,
)
def negative_binomial(seed: int, theta: float) -> None:
    book = _book(seed)
    fit, smaller = (MASS.glm_nb(f"count ~ {x} + offset(log(years))", book) for x in ("age", 1))
    _read(fit, smaller, book)
    stats.summary(stats.glm("count ~ area + age", MASS.negative_binomial(theta), book))
    means = rounded(3 * book["years"] * book["age"])
    MASS.theta_ml(book["count"], means, weights=book["trials"])
    MASS.theta_md(book["count"], means, _ROWS)
    MASS.theta_mm(book["count"], means, _ROWS)


@check(
    AREA,
    {"seed": seeds, "weights": st.sampled_from([None, "trials"])},
    covers=["MASS.gamma_shape", "MASS.gamma_dispersion"],
    needs=("MASS",),
    share=0.05,
    recorded=2,
)
def gamma_shapes(seed: int, weights: str | None) -> None:
    fit = stats.glm("size ~ age + band", stats.Gamma("log"), _book(seed), weights)
    MASS.gamma_shape(fit)
    MASS.gamma_dispersion(fit)


@check(
    AREA,
    {"seed": seeds, "mu": log_uniform(0.1, 100), "theta": log_uniform(0.2, 20)},
    covers=["MASS.rnegbin"],
    needs=("MASS",),
    share=0.1,
    recorded=2,
)
def draws(seed: int, mu: float, theta: float) -> None:
    MASS.rnegbin(4000, mu, theta, rng=seed)
