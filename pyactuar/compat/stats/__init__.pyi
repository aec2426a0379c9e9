# Written by `make docs`.
# ruff: noqa: I001, RUF022, RUF100
# fmt: off
from typing import Any

from ._samples._models import AIC as AIC
from ._samples._models import BIC as BIC
from ._regression._families import Gamma as Gamma
from ._sequences import IQR as IQR
from ._regression._generics import anova as anova
from ._sequences import approx as approx
from ._sequences import approxfun as approxfun
from ._regression._families import binomial as binomial
from ._density import bw_SJ as bw_SJ
from ._density import bw_bcv as bw_bcv
from ._density import bw_nrd as bw_nrd
from ._density import bw_nrd0 as bw_nrd0
from ._density import bw_ucv as bw_ucv
from ._hypothesis import chisq_test as chisq_test
from ._samples._models import coef as coef
from ._samples._models import coefficients as coefficients
from ._samples._models import confint as confint
from ._regression._generics import confint_default as confint_default
from ._sequences import convolve as convolve
from ._dependence import cor as cor
from ._hypothesis import cor_test as cor_test
from ._dependence import cov as cov
from ._density import density as density
from ._regression._generics import deviance as deviance
from ._regression._generics import df_residual as df_residual
from ._sequences import diffinv as diffinv
from ._counts import dmultinom as dmultinom
from ._samples._summaries import ecdf as ecdf
from ._sequences import fft as fft
from ._regression._generics import fitted as fitted
from ._regression._generics import fitted_values as fitted_values
from ._regression._families import gaussian as gaussian
from ._regression._fitting import glm as glm
from ._regression._fitting import glm_control as glm_control
from ._calculus import integrate as integrate
from ._regression._families import inverse_gaussian as inverse_gaussian
from ._samples._kolmogorov import ks_test as ks_test
from ._regression._fitting import lm as lm
from ._samples._models import logLik as logLik
from ._samples._summaries import median as median
from ._sequences import na_omit as na_omit
from ._optimisers import nlm as nlm
from ._optimisers import nlminb as nlminb
from ._regression._generics import nobs as nobs
from ._optimisers import optim as optim
from ._optimisers import optimHess as optimHess
from ._calculus import optimise as optimise
from ._calculus import optimize as optimize
from ._plots import plot as plot
from ._regression._families import poisson as poisson
from ._sequences import ppoints as ppoints
from ._regression._generics import predict as predict
from ._plots import qqline as qqline
from ._plots import qqnorm as qqnorm
from ._plots import qqplot as qqplot
from ._samples._summaries import quantile as quantile
from ._regression._families import quasi as quasi
from ._regression._families import quasibinomial as quasibinomial
from ._regression._families import quasipoisson as quasipoisson
from ._regression._generics import resid as resid
from ._regression._generics import residuals as residuals
from ._counts import rmultinom as rmultinom
from ._sampling import sample as sample
from ._sampling import sample_int as sample_int
from ._samples._summaries import sd as sd
from ._sampling import set_seed as set_seed
from ._regression._generics import summary as summary
from ._calculus import uniroot as uniroot
from ._samples._summaries import var as var
from ._samples._models import vcov as vcov
from ._sequences import weighted_mean as weighted_mean

__all__ = ["AIC", "BIC", "Gamma", "IQR", "anova", "approx", "approxfun", "binomial", "bw_SJ",
        "bw_bcv", "bw_nrd", "bw_nrd0", "bw_ucv", "chisq_test", "coef", "coefficients", "confint",
        "confint_default", "convolve", "cor", "cor_test", "cov", "dbeta", "dbinom", "dcauchy",
        "dchisq", "density", "deviance", "dexp", "df", "df_residual", "dgamma", "dgeom", "dhyper",
        "diffinv", "dlnorm", "dlogis", "dmultinom", "dnbinom", "dnorm", "dpois", "dsignrank", "dt",
        "dunif", "dweibull", "dwilcox", "ecdf", "fft", "fitted", "fitted_values", "gaussian", "glm",
        "glm_control", "integrate", "inverse_gaussian", "ks_test", "lm", "logLik", "median",
        "na_omit", "nlm", "nlminb", "nobs", "optim", "optimHess", "optimise", "optimize", "pbeta",
        "pbinom", "pcauchy", "pchisq", "pexp", "pf", "pgamma", "pgeom", "phyper", "plnorm",
        "plogis", "plot", "pnbinom", "pnorm", "poisson", "ppoints", "ppois", "predict", "psignrank",
        "pt", "punif", "pweibull", "pwilcox", "qbeta", "qbinom", "qcauchy", "qchisq", "qexp", "qf",
        "qgamma", "qgeom", "qhyper", "qlnorm", "qlogis", "qnbinom", "qnorm", "qpois", "qqline",
        "qqnorm", "qqplot", "qsignrank", "qt", "quantile", "quasi", "quasibinomial", "quasipoisson",
        "qunif", "qweibull", "qwilcox", "rbeta", "rbinom", "rcauchy", "rchisq", "resid",
        "residuals", "rexp", "rf", "rgamma", "rgeom", "rhyper", "rlnorm", "rlogis", "rmultinom",
        "rnbinom", "rnorm", "rpois", "rsignrank", "rt", "runif", "rweibull", "rwilcox", "sample",
        "sample_int", "sd", "set_seed", "summary", "uniroot", "var", "vcov", "weighted_mean"]

def dbeta(x: Any, shape1: Any, shape2: Any, ncp: Any = None, log: Any = False) -> Any:
    """Density or probability of `Beta`, as R's ``dbeta``."""

def dbinom(x: Any, size: Any, prob: Any, log: Any = False) -> Any:
    """Density or probability of `Binomial`, as R's ``dbinom``."""

def dcauchy(x: Any, location: Any = 0, scale: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Cauchy`, as R's ``dcauchy``."""

def dchisq(x: Any, df: Any, ncp: Any = 0, log: Any = False) -> Any:
    """Density or probability of `NoncentralChiSquared`, as R's ``dchisq``."""

def dexp(x: Any, rate: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Exponential`, as R's ``dexp``."""

def df(x: Any, df1: Any, df2: Any, ncp: Any = None, log: Any = False) -> Any:
    """Density or probability of `FisherF`, as R's ``df``."""

def dgamma(x: Any, shape: Any, rate: Any = 1, scale: Any = None, log: Any = False) -> Any:
    """Density or probability of `Gamma`, as R's ``dgamma``."""

def dgeom(x: Any, prob: Any, log: Any = False) -> Any:
    """Density or probability of `Geometric`, as R's ``dgeom``."""

def dhyper(x: Any, m: Any, n: Any, k: Any, log: Any = False) -> Any:
    """Density or probability of `Hypergeometric`, as R's ``dhyper``."""

def dlnorm(x: Any, meanlog: Any = 0, sdlog: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Lognormal`, as R's ``dlnorm``."""

def dlogis(x: Any, location: Any = 0, scale: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Logistic`, as R's ``dlogis``."""

def dnbinom(x: Any, size: Any, prob: Any = None, mu: Any = None, log: Any = False) -> Any:
    """Density or probability of `NegativeBinomial`, as R's ``dnbinom``."""

def dnorm(x: Any, mean: Any = 0, sd: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Normal`, as R's ``dnorm``."""

def dpois(x: Any, lambda_: Any, log: Any = False) -> Any:
    """Density or probability of `Poisson`, as R's ``dpois``."""

def dsignrank(x: Any, n: Any, log: Any = False) -> Any:
    """Density or probability of `SignedRank`, as R's ``dsignrank``."""

def dt(x: Any, df: Any, ncp: Any = None, log: Any = False) -> Any:
    """Density or probability of `StudentT`, as R's ``dt``."""

def dunif(x: Any, min: Any = 0, max: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Uniform`, as R's ``dunif``."""

def dweibull(x: Any, shape: Any, scale: Any = 1, log: Any = False) -> Any:
    """Density or probability of `Weibull`, as R's ``dweibull``."""

def dwilcox(x: Any, m: Any, n: Any, log: Any = False) -> Any:
    """Density or probability of `RankSum`, as R's ``dwilcox``."""

def pbeta(q: Any, shape1: Any, shape2: Any, ncp: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `Beta`, as R's ``pbeta``."""

def pbinom(q: Any, size: Any, prob: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Binomial`, as R's ``pbinom``."""

def pcauchy(q: Any, location: Any = 0, scale: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `Cauchy`, as R's ``pcauchy``."""

def pchisq(q: Any, df: Any, ncp: Any = 0, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `NoncentralChiSquared`, as R's ``pchisq``."""

def pexp(q: Any, rate: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Exponential`, as R's ``pexp``."""

def pf(q: Any, df1: Any, df2: Any, ncp: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `FisherF`, as R's ``pf``."""

def pgamma(q: Any, shape: Any, rate: Any = 1, scale: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `Gamma`, as R's ``pgamma``."""

def pgeom(q: Any, prob: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Geometric`, as R's ``pgeom``."""

def phyper(q: Any, m: Any, n: Any, k: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Hypergeometric`, as R's ``phyper``."""

def plnorm(q: Any, meanlog: Any = 0, sdlog: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `Lognormal`, as R's ``plnorm``."""

def plogis(q: Any, location: Any = 0, scale: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `Logistic`, as R's ``plogis``."""

def pnbinom(q: Any, size: Any, prob: Any = None, mu: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Distribution function of `NegativeBinomial`, as R's ``pnbinom``."""

def pnorm(q: Any, mean: Any = 0, sd: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Normal`, as R's ``pnorm``."""

def ppois(q: Any, lambda_: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Poisson`, as R's ``ppois``."""

def psignrank(q: Any, n: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `SignedRank`, as R's ``psignrank``."""

def pt(q: Any, df: Any, ncp: Any = None, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `StudentT`, as R's ``pt``."""

def punif(q: Any, min: Any = 0, max: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Uniform`, as R's ``punif``."""

def pweibull(q: Any, shape: Any, scale: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `Weibull`, as R's ``pweibull``."""

def pwilcox(q: Any, m: Any, n: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Distribution function of `RankSum`, as R's ``pwilcox``."""

def qbeta(p: Any, shape1: Any, shape2: Any, ncp: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `Beta`, as R's ``qbeta``."""

def qbinom(p: Any, size: Any, prob: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Binomial`, as R's ``qbinom``."""

def qcauchy(p: Any, location: Any = 0, scale: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `Cauchy`, as R's ``qcauchy``."""

def qchisq(p: Any, df: Any, ncp: Any = 0, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `NoncentralChiSquared`, as R's ``qchisq``."""

def qexp(p: Any, rate: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Exponential`, as R's ``qexp``."""

def qf(p: Any, df1: Any, df2: Any, ncp: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `FisherF`, as R's ``qf``."""

def qgamma(p: Any, shape: Any, rate: Any = 1, scale: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `Gamma`, as R's ``qgamma``."""

def qgeom(p: Any, prob: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Geometric`, as R's ``qgeom``."""

def qhyper(p: Any, m: Any, n: Any, k: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Hypergeometric`, as R's ``qhyper``."""

def qlnorm(p: Any, meanlog: Any = 0, sdlog: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `Lognormal`, as R's ``qlnorm``."""

def qlogis(p: Any, location: Any = 0, scale: Any = 1, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `Logistic`, as R's ``qlogis``."""

def qnbinom(p: Any, size: Any, prob: Any = None, mu: Any = None, lower_tail: Any = True,
        log_p: Any = False) -> Any:
    """Quantiles of `NegativeBinomial`, as R's ``qnbinom``."""

def qnorm(p: Any, mean: Any = 0, sd: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Normal`, as R's ``qnorm``."""

def qpois(p: Any, lambda_: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Poisson`, as R's ``qpois``."""

def qsignrank(p: Any, n: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `SignedRank`, as R's ``qsignrank``."""

def qt(p: Any, df: Any, ncp: Any = None, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `StudentT`, as R's ``qt``."""

def qunif(p: Any, min: Any = 0, max: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Uniform`, as R's ``qunif``."""

def qweibull(p: Any, shape: Any, scale: Any = 1, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `Weibull`, as R's ``qweibull``."""

def qwilcox(p: Any, m: Any, n: Any, lower_tail: Any = True, log_p: Any = False) -> Any:
    """Quantiles of `RankSum`, as R's ``qwilcox``."""

def rbeta(n: Any, shape1: Any, shape2: Any, ncp: Any = None, *, rng: Any = None) -> Any:
    """Random draws of `Beta`, as R's ``rbeta``."""

def rbinom(n: Any, size: Any, prob: Any, *, rng: Any = None) -> Any:
    """Random draws of `Binomial`, as R's ``rbinom``."""

def rcauchy(n: Any, location: Any = 0, scale: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Cauchy`, as R's ``rcauchy``."""

def rchisq(n: Any, df: Any, ncp: Any = 0, *, rng: Any = None) -> Any:
    """Random draws of `NoncentralChiSquared`, as R's ``rchisq``."""

def rexp(n: Any, rate: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Exponential`, as R's ``rexp``."""

def rf(n: Any, df1: Any, df2: Any, ncp: Any = None, *, rng: Any = None) -> Any:
    """Random draws of `FisherF`, as R's ``rf``."""

def rgamma(n: Any, shape: Any, rate: Any = 1, scale: Any = None, *, rng: Any = None) -> Any:
    """Random draws of `Gamma`, as R's ``rgamma``."""

def rgeom(n: Any, prob: Any, *, rng: Any = None) -> Any:
    """Random draws of `Geometric`, as R's ``rgeom``."""

def rhyper(nn: Any, m: Any, n: Any, k: Any, *, rng: Any = None) -> Any:
    """Random draws of `Hypergeometric`, as R's ``rhyper``."""

def rlnorm(n: Any, meanlog: Any = 0, sdlog: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Lognormal`, as R's ``rlnorm``."""

def rlogis(n: Any, location: Any = 0, scale: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Logistic`, as R's ``rlogis``."""

def rnbinom(n: Any, size: Any, prob: Any = None, mu: Any = None, *, rng: Any = None) -> Any:
    """Random draws of `NegativeBinomial`, as R's ``rnbinom``."""

def rnorm(n: Any, mean: Any = 0, sd: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Normal`, as R's ``rnorm``."""

def rpois(n: Any, lambda_: Any, *, rng: Any = None) -> Any:
    """Random draws of `Poisson`, as R's ``rpois``."""

def rsignrank(nn: Any, n: Any, *, rng: Any = None) -> Any:
    """Random draws of `SignedRank`, as R's ``rsignrank``."""

def rt(n: Any, df: Any, ncp: Any = None, *, rng: Any = None) -> Any:
    """Random draws of `StudentT`, as R's ``rt``."""

def runif(n: Any, min: Any = 0, max: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Uniform`, as R's ``runif``."""

def rweibull(n: Any, shape: Any, scale: Any = 1, *, rng: Any = None) -> Any:
    """Random draws of `Weibull`, as R's ``rweibull``."""

def rwilcox(nn: Any, m: Any, n: Any, *, rng: Any = None) -> Any:
    """Random draws of `RankSum`, as R's ``rwilcox``."""
