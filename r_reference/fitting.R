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

# The function "d", "p" or "q" of a family of stats or actuar, at a list of parameters.
fitting_law <- function(letter, name, x, params, ...) {
  target <- paste0(letter, name)
  home <- if (target %in% getNamespaceExports("stats")) "stats" else "actuar"
  do.call(getExportedValue(home, target), c(list(x), as.list(params), list(...)))
}

fitting_fitdistrplus <- function(name, lower, upper, weights, start, fixed = NULL) {
  finite <- function(ends) ifelse(is.finite(ends), ends, NA)
  data <- data.frame(left = finite(lower), right = finite(upper))
  scales <- pmax(abs(unlist(start)), name == "lnorm")
  fit <- fitdistrplus::mledist(
    if (all(lower == upper)) lower else data, name,
    start = start, fix.arg = fixed, weights = as.integer(weights), optim.method = "BFGS",
    control = list(parscale = scales, reltol = 1e-14, maxit = 1000)
  )
  if (fit$convergence != 0) stop("mledist did not converge")
  list(estimate = fit$estimate, loglik = fit$loglik)
}

# No package fits truncated losses: this is their likelihood, maximised on a logarithmic scale.
fitting_optim <- function(name, lower, upper, weights, start, fixed = NULL, deductibles = NULL) {
  exact <- lower == upper
  logged <- names(start) != "meanlog"
  natural <- function(free) ifelse(logged, exp(free), free)
  loss <- function(free) {
    params <- c(stats::setNames(natural(free), names(start)), fixed)
    survival <- function(x) fitting_law("p", name, x, params, lower.tail = FALSE)
    terms <- numeric(length(lower))
    terms[exact] <- fitting_law("d", name, lower[exact], params, log = TRUE)
    terms[!exact] <- log(survival(lower[!exact]) - survival(upper[!exact]))
    if (!is.null(deductibles)) terms <- terms - log(survival(deductibles))
    -sum((weights * terms)[weights > 0])
  }
  free <- unname(unlist(start))
  free[logged] <- log(free[logged])
  steps <- list(reltol = 1e-14, maxit = 500, ndeps = rep(1e-4, length(free)))
  fit <- stats::optim(free, loss, method = "BFGS", control = steps, hessian = TRUE)
  estimate <- stats::setNames(natural(fit$par), names(start))
  errors <- sqrt(diag(solve(fit$hessian))) * ifelse(logged, estimate, 1)
  list(estimate = estimate, loglik = -fit$value, std_err = errors)
}

fitting_moments <- function(x, name) fitdistrplus::mmedist(x, name)$estimate

fitting_tests <- function(x, name, params, bins) {
  cdf <- function(q) fitting_law("p", name, q, params)
  edges <- c(-Inf, bins, Inf)
  counts <- tabulate(findInterval(x, edges, left.open = TRUE), length(bins) + 1)
  tests <- list(
    ad = goftest::ad.test(x, cdf, nullname = name),
    cvm = goftest::cvm.test(x, cdf, nullname = name),
    chi_square = stats::chisq.test(counts, p = diff(cdf(edges)))
  )
  # goftest's small-sample correction can lift a p-value just above 1, which no probability is.
  lapply(tests, function(test) unname(c(test$statistic, min(test$p.value, 1))))
}

fitting_least_squares <- function(y, x) {
  fit <- stats::lm(y ~ x)
  errors <- sqrt(diag(stats::vcov(fit)))
  unname(c(stats::coef(fit), errors, stats::AIC(fit) - 2))
}
