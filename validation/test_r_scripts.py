"""An unchanged R script is followed call by call, and a Python script is held against it."""

import pytest

from pyactuar.bridge import RUnavailableError
from pyactuar.compat import stats
from pyactuar.validate._r_script import run_against, run_r_script
from pyactuar.validate._r_script._values import Values

MODEL = """suppressMessages(library(actuar))
losses <- read.csv("claims.csv")$paid
fit <- MASS::fitdistr(losses, "lognormal")
centre <- coef(fit)[["meanlog"]]
sizes <- discretize(plnorm(x, centre, 1), from = 0, to = 4000, step = 20, method = "round")
year <- aggregateDist("rec", "poisson", sizes, lambda = 3, x.scale = 20)
price <- function(limit) {
  levlnorm(limit, centre, sd = 1)
}
for (limit in c(100, 200)) price(limit)
cat(year(500), VaR(year, 0.99), pgamma(pgamma(1, 2), 3, lower = FALSE), "\\n")
plot(year)
smooth <- lowess(losses)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch, require_r):
    require_r("actuar", "MASS")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "claims.csv").write_text("paid\n12\n45\n7\n130\n66\n28\n19\n240\n51\n9\n")
    return tmp_path


def follow(folder, source):
    (folder / "model.R").write_text(source)
    return run_r_script("model.R")


def lines(report, verdict):
    rows = (row for row in report.comparisons if row.verdict == verdict)
    return [(int(row.location.split(":")[1]), row.function) for row in rows]


def test_each_call_is_reported_by_line_with_its_python(folder):
    report = follow(folder, MODEL)
    assert report.ok and lines(report, "not run") == [(13, "stats::lowess")]
    agreed = lines(report, "agrees")
    assert agreed.count((8, "actuar.levlnorm")) == 2 and agreed.count((11, "stats.pgamma")) == 2
    assert {(3, "MASS.fitdistr"), (11, "actuar.AggregateDist.__call__")} <= set(agreed)
    assert {
        "actuar.discretize(lambda x: stats.plnorm(x, centre, 1), from_=0, to=4000, step=20, "
        'method="round")',
        "actuar.levlnorm(limit, meanlog=centre, sdlog=1)",
        "stats.pgamma(stats.pgamma(1, 2), shape=3, lower_tail=False)",
        "year(500)",
    } <= {row.call for row in report.comparisons}
    assert [item.text for item in report.scope.not_counted] == ["actuar.plot(year)"]
    assert [file.path for file in report.scope.files] == [str((folder / "claims.csv").resolve())]


def test_a_native_error_is_found_and_a_stop_keeps_the_rows(folder, plant):
    plant("actuar.ppareto", lambda value: value * 1.001)
    source = "a <- actuar::dpareto(1, 2, 3)\nb <- actuar::ppareto(1, 2, 3)\nstop('no data')\n"
    report = follow(folder, source)
    assert lines(report, "agrees") == [(1, "actuar.dpareto")]
    assert lines(report, "disagrees") == [(2, "actuar.ppareto")]
    assert not report.ok and "no data (line 3)" in report.scope.failure


def test_following_changes_nothing_that_the_script_sees(folder):
    source = """set.seed(7); count <- 0
    x <- rgamma(3, {count <- count + 1; 2})
    label <- ks.test(x * 2, "pexp")$data.name
    after <- runif(1)
    set.seed(7); invisible(getExportedValue("stats", "rgamma")(3, 2))
    stopifnot(count == 1, label == "x * 2", after == getExportedValue("stats", "runif")(1))
    reordered <- dgamma; formals(reordered) <- formals(dgamma)[c(1, 4, 2, 3, 5)]
    stopifnot(all.equal(reordered(1, 2, shape = 1), exp(-1 / 2) / 2))
    steeper <- pexp; formals(steeper)$rate <- 4
    stopifnot(all.equal(steeper(1), 1 - exp(-4)))
    calls <- 0; counted <- function(x) { calls <<- calls + 1; exp(-x) }
    integrate(counted, 0, 1)
    stopifnot(calls == 1)
    model <- expression(risk = rgamma(runif(1, 1, 2)), year = rpois(risk))
    both <- c(actuar::rcomphierarc, getExportedValue("actuar", "rcomphierarc"))
    after <- sapply(both, function(f) {
      set.seed(7); f(list(risk = 2, year = 2), model); runif(1)
    })
    stopifnot(after[1] == after[2])
    quit(status = 0)
    """
    report = follow(folder, source)
    assert report.comparisons and not report.scope.failure


def test_models_are_followed_through_updates_and_stepwise_searches(folder):
    source = """library(MASS)
    full <- glm(Claims ~ District + Age + offset(log(Holders)), poisson, Insurance)
    less <- update(full, . ~ . - District)
    anova(less, full, test = "Chisq")
    deviance(stepAIC(full, trace = 0))
    coefficients(glm(Claims ~ Age, negative.binomial(2), Insurance))
    fitted.values(glm.nb(Claims ~ Age, Insurance, link = log))
    deviance(getExportedValue("stats", "glm")(Claims ~ Group, poisson, Insurance))
    """
    report = follow(folder, source)
    assert report.ok
    missed = [line for line, name in lines(report, "not run") if line != 5 or "deviance" in name]
    assert missed == [8]


def test_a_family_that_the_script_writes_is_fitted_again_and_again(folder, require_r):
    require_r("fitdistrplus")
    source = """dwait <- function(x, mean) dexp(x, 1 / mean)
    pwait <- function(q, mean) pexp(q, 1 / mean)
    set.seed(3)
    for (i in 1:2) fitdistrplus::mledist(rgamma(30, 2), "wait", start = list(mean = 1))
    """
    report = follow(folder, source)
    assert report.ok and report.complete
    assert [row.function for row in report.comparisons].count("fitdistrplus.mledist") == 2


def test_a_sampler_that_the_script_writes_draws_in_step_with_the_native_ones(folder, require_r):
    require_r("fitdistrplus")
    source = """library(actuar)
    rpaid <- function(n, i = 1) pmax(rexp(n, i) - 0.2, 0)
    set.seed(21)
    rcompound(50, rnbinom(10, 0.8), rpaid())
    rmixture(20, 1:2, expression(rpaid(2), rgamma(3)))
    rcomphierarc(list(risk = 3, year = 2), expression(risk = rpaid(), year = rpois(risk)))
    dwait <- function(x, i) dexp(x, i); pwait <- function(q, i) pexp(q, i)
    fitdistrplus::mledist(1:9, "wait", start = list(i = 1))
    """
    report = follow(folder, source)
    assert report.ok and report.complete
    agreed = {name for _, name in lines(report, "agrees")}
    assert agreed > {"actuar.rcompound", "actuar.rmixture", "actuar.rcomphierarc"}


def test_without_r_the_reason_is_given(tmp_path, monkeypatch):
    monkeypatch.setenv("PYACTUAR_NO_R", "1")
    (tmp_path / "model.R").write_text("1\n")
    with pytest.raises(RUnavailableError, match="needs R.*switched off"):
        run_r_script(tmp_path / "model.R")


ORIGINAL = """paid <- read.csv("claims.csv")$paid
fit <- MASS::fitdistr(paid, "gamma")
large.loss <- qgamma(0.99, coef(fit)[1], coef(fit)[2])
second <- sort(paid)[2]
loaded <- second * 1.2
for (i in 1:3) unused <- i
noise <- runif(1)
"""
MOVED = """import numpy as np, pandas as pd
from pyactuar.compat import MASS, stats
paid = pd.read_csv("claims.csv").paid
fit = MASS.fitdistr(paid, "gamma")
large_loss = stats.qgamma(0.99, stats.coef(fit)[0], stats.coef(fit)[1])
second = np.sort(paid)[{index}]
loaded = second * 1.2
for i in range(3): extra = i
noise = np.random.default_rng().random()
"""


@pytest.mark.parametrize(("index", "differing"), [(1, []), (2, ["second", "loaded"])])
def test_variables_are_compared_by_name(folder, index, differing):
    (folder / "model.R").write_text(ORIGINAL)
    (folder / "model.py").write_text(MOVED.format(index=index))
    report = run_against("model.py", "model.R")
    assert [row.call for row in report.comparisons if row.verdict == "disagrees"] == differing
    assert lines(report, "not run") == [(7, "variable noise")] and report.ok == (not differing)
    assert {item.text for item in report.scope.not_counted} == {"i", "unused", "extra"}
    pointer = "The first variable that differs is second, at model.R:4."
    assert (pointer in report.scope.remarks) == bool(differing)


NAMED = """suppressMessages(library(actuar))
e <- c(meanlog = 6.8, sdlog = 0.75); u <- c("80%" = 900); xi <- c(shape = 0.2); n <- c(lambda = 4)
v <- c(a = 950, b = 1400); m <- matrix(1:4 * 1000, 2, dimnames = list(c("r", "s"), c("A", "B")))
qlnorm(0.995, e[1], e[2]); dpois(3, n); levlnorm(5000, e[1], e[2]); plnorm(m, e[1], e[2])
evd::qgpd(c(p = 0.99), u, 500, xi); evd::dgev(v, u, 500, xi); evd::dgev(m, u, 500, xi)
evd::rgpd(1, u, 500, xi); emm(v, n); fft(v); MASS::area(function(z) z * xi, 0, 1)
year <- aggregateDist("recursive", "poisson", c(0, 0.5, 0.5), lambda = n)
VaR(year, c(p = 0.9)); mean(aggregateDist("normal", moments = c(m = 200, v = 200)))
"""


def test_names_that_come_from_the_arguments_decide_nothing(folder):
    report = follow(folder, NAMED)
    assert {row.verdict for row in report.comparisons} == {"agrees"}
    assert len(report.comparisons) == 15


def test_a_wrong_number_under_such_a_name_is_found(folder, plant):
    plant("evd.qgpd", lambda value: value * 1.001)
    assert lines(follow(folder, NAMED), "disagrees") == [(5, "evd.qgpd")]


def test_names_in_the_wrong_order_are_not_blamed_on_r(folder, plant):
    plant("stats.pexp", lambda value: value.set_axis(value.index[::-1]))
    assert lines(follow(folder, "pexp(c(a = 1, b = 2))\n"), "disagrees") == [(1, "stats.pexp")]


def test_a_lone_named_parameter_leaves_the_independent_value_its_say(folder):
    report = follow(folder, "actuar::qpareto(1e-13, c(shape = 2.5), c(scale = 1000))\n")
    assert lines(report, "R is wrong") == [(1, "actuar.qpareto")]


def test_a_fits_own_search_is_not_taken_for_the_scripts(folder):
    source = (
        'MASS::fitdistr(c(1, 4, 2, 7), "gamma")\noptim(1:2, function(p) crossprod(p - 3) + 1)\n'
    )
    report = follow(folder, source)
    assert report.ok
    assert [row.function for row in report.comparisons] == ["MASS.fitdistr", "stats.optim"]


def test_durations_are_not_run_and_the_row_says_what_to_pass(folder):
    (row,) = follow(folder, "median(as.difftime(1:3, units = 'days'))\n").comparisons
    assert row.verdict == "not run" and ".dt.days" in row.note


def test_actuars_var_is_shown_to_drop_its_second_vector(folder):
    assert lines(follow(folder, "actuar::var(1:3, c(6, 4, 2))\n"), "R is wrong") == [
        (1, "actuar.var")
    ]


def test_a_link_needs_no_quotes(folder):
    source = """y <- c(1, 0, 1, 1, 0); x <- c(2, 1, 3, 1, 2); chosen <- "sqrt"
glm(y ~ x, family = binomial(link = logit))
poisson(link = chosen); quasi(link = log, variance = mu^2); Gamma(make.link("log"))
"""
    report = follow(folder, source)
    assert report.ok and report.complete and len(report.comparisons) == 5
    assert 'family=stats.binomial(link="logit")' in report.comparisons[1].call


def test_rounding_in_the_imaginary_part_of_a_transform_is_no_difference(folder):
    report = follow(folder, "fft(fft(1e6 / 1:3000), inverse = TRUE)\n")
    assert [row.verdict for row in report.comparisons] == ["agrees", "agrees"]


def test_a_gamma_fit_that_is_almost_exact_has_rs_aic(folder):
    source = 'x <- 1:6; y <- exp(x) * (1 + 1e-6 * sin(x)); glm(y ~ x, Gamma("log"))\n'
    assert follow(folder, source).ok


def test_a_formulas_constants_serve_for_new_data_too(folder):
    source = """d <- data.frame(age = 20 + 1:40, n = 1:40 %% 4, f = gl(2, 1, 40, c("a", "b")))
bands <- c(17, 30, 45, 81); k <- 2; base <- "b"
fit <- lm(n ~ cut(age, bands) + poly(age, k) + relevel(f, base), d)
predict(fit, d[3, ])
"""
    report = follow(folder, source)
    assert report.complete and lines(report, "agrees") == [(3, "stats.lm"), (4, "stats.predict")]


@pytest.mark.parametrize(
    "terms",
    [
        "cut(age, 4) + as.integer(f)",
        "cut(age, seq(10, 90, by = 20)) + as.character(round(age / 30))",
        "cut(age, quantile(age, 0:3/3, na.rm = TRUE), include.lowest = TRUE)",
        "I((age - mean(age, na.rm = TRUE))/sd(age, na.rm = TRUE)) + ceiling(age/7)",
        "is.na(age)",
    ],
)
def test_a_tariff_may_band_its_variables_in_the_formula(folder, terms):
    source = f"""d <- data.frame(age = c(NA, 19:77), n = 1:60 %% 4 + 1, f = gl(2, 1, 60))
lm(n ~ {terms}, d)
"""
    assert (2, "stats.lm") in lines(follow(folder, source), "agrees")


QUASI = 'x <- 1:8; y <- c(2, 1, 5, 3, 9, 4, 20, 11); glm(y ~ x, quasi("log", "mu^2"))\n'


def test_a_quasi_family_keeps_its_variance(folder):
    row = follow(folder, QUASI).comparisons[-1]
    assert row.digits > 3 and "varfun" not in row.note


def test_r_is_not_blamed_for_a_call_that_was_misread(folder, monkeypatch):
    monkeypatch.setattr(Values, "_family", lambda self, described: stats.quasi("log"))
    report = follow(folder, f"fit <- {{ {QUASI} }}\ncoef(fit)\n")
    assert lines(report, "disagrees") == [(1, "stats.glm"), (3, "stats.coef")]


@pytest.mark.parametrize(
    ("setting", "python"),
    [
        ('options(contrasts = c("contr.sum", "contr.treatment"))', '"o": "contr.treatment"'),
        ("contrasts(f) <- contr.treatment(3, base = 2)", '"f": <the'),
        ("contrasts(f, 1) <- c(-1, 0, 2)", '"f": <the'),
    ],
)
def test_contrasts_set_outside_the_call_carry_over(folder, setting, python):
    source = f"""f <- gl(3, 1, 12); o <- gl(3, 4, ordered = TRUE); y <- sin(1:12); {setting}
summary(lm(y ~ f + o))
"""
    report = follow(folder, source)
    assert lines(report, "agrees") == [(2, "stats.lm"), (2, "stats.summary")]
    assert python in report.comparisons[0].call


def test_a_search_for_a_root_is_judged_by_its_place(folder):
    report = follow(folder, "optimize(function(z) abs(z^2 - 2000), c(0, 90))\n")
    assert lines(report, "R is less precise") == [(1, "stats.optimize")]


def test_a_limit_just_above_a_round_number_does_not_mislead_the_independent_integral(folder):
    report = follow(folder, "integrate(function(x) pmin(x, 1.002) * exp(-abs(x) / 1.3), -1, Inf)\n")
    assert lines(report, "R is less precise") == [(1, "stats.integrate")]


def test_r_can_predict_for_a_python_script_whose_formula_has_a_constant(folder):
    (folder / "model.R").write_text(
        "x <- 1:6; y <- c(2, 5, 3, 9, 4, 11); cap <- 4\n"
        "premium <- predict(lm(y ~ pmin(x, cap)), data.frame(x = 9))\n"
    )
    (folder / "model.py").write_text(
        "from pyactuar.compat import stats\n"
        "x, y, cap = [1, 2, 3, 4, 5, 6], [2, 5, 3, 9, 4, 11], 4\n"
        'premium = stats.predict(stats.lm("y ~ pmin(x, cap)"), {"x": [9]})\n'
    )
    report = run_against("model.py", "model.R")
    assert report.ok and report.complete
