# Fitting: the fields of R's results, and references for the native estimators and tests.

fields_fitdistr <- function(fit) {
  list(estimate = fit$estimate, vcov = unname(fit$vcov), loglik = fit$loglik, n = fit$n)
}

fields_ks.test <- function(test) unclass(test)[c("statistic", "p.value", "alternative", "method")]

fields_ecdf <- function(cdf) {
  knots <- stats::knots(cdf)
  list(knots = knots, values = cdf(knots), n = get("nobs", environment(cdf)))
}

fitting_call <- function(f, ...) f(unname(c(...)))

# No package is attached, so a distribution function's name is looked up in each namespace.
fitting_ks_test <- function(x, y, ...) {
  if (is.character(y)) {
    home <- Find(function(name) y %in% getNamespaceExports(name), c("stats", "actuar", "evd"))
    y <- getExportedValue(home, y)
  }
  stats::ks.test(x, y, ...)
}
