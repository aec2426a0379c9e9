# R's own searches and quadratures, run until they have converged. They settle a difference between
# the native result and the one at which R stops by default.

converged_with <- function(adapter, ...) {
  settings <- list(...)
  function(...) {
    arguments <- list(...)
    arguments[names(settings)] <- settings
    do.call(get(adapter), arguments)
  }
}

converged_optimize <- converged_with("calculus_optimize", tol = 1e-15)
converged_uniroot <- converged_with("calculus_uniroot", tol = 1e-300, maxiter = 10000)

converged_bandwidth <- function(name) {
  function(x, nb = NULL, ..., tol = NULL) {
    getExportedValue("stats", name)(x, nb = 4e6, ..., tol = 1e-10 * stats::sd(x))
  }
}

converged_bw_SJ <- converged_bandwidth("bw.SJ")
converged_bw_ucv <- converged_bandwidth("bw.ucv")
converged_bw_bcv <- converged_bandwidth("bw.bcv")

# The lowest value that R finds from `par`, and the curvature at `par`.
converged_optimum <- function(fn, par, start, lower, upper, sign, hessian) {
  inside <- function(p) {
    value <- if (all(p >= lower & p <= upper)) sign * fn(p) else Inf
    if (is.finite(value)) value else 1e300
  }
  scales <- ifelse(par == 0, 1, abs(par))
  lowest <- here <- inside(par)
  for (size in c(1e-1, 1e-4)) {
    # From zero, R's first simplex has sides of a tenth.
    moved <- function(step) inside(par + 10 * size * scales * step)
    control <- list(reltol = 1e-13, maxit = 100 * length(par), warn.1d.NelderMead = FALSE)
    lowest <- min(lowest, stats::optim(0 * par, moved, control = control)$value)
  }
  found <- list(value = sign * here, best = sign * lowest, first = unname(fn(start)))
  if (hessian) found$hessian <- converged_hessian(par, fn)
  found
}

converged_hessian <- function(par, fn) {
  at <- function(share) {
    stats::optimHess(par, fn, control = list(ndeps = share * ifelse(abs(par) < 1e-8, 1, abs(par))))
  }
  (4 * at(5e-4) - at(1e-3)) / 3
}

# A decade at a time, so that no mass is missed. A kink just inside a piece escapes its rule, so
# other cuts must confirm the value.
converged_integral <- function(f, lower, upper) {
  found <- c(converged_by_decades(f, lower, upper, 1), converged_by_decades(f, lower, upper, 1.7))
  if (isTRUE(abs(diff(found)) <= 1e-9 * abs(found[1]))) return(found[1])
  stats::median(c(found, converged_by_decades(f, lower, upper, 4.3)))
}

converged_by_decades <- function(f, lower, upper, first) {
  decades <- first * 10^(-8:14)
  ends <- sort(c(lower, upper))
  cuts <- c(0, decades, -decades, ends[1] + decades, ends[2] - decades)
  cuts <- sort(unique(c(ends, signif(cuts[cuts > ends[1] & cuts < ends[2]], 7))))
  cuts <- cuts[cuts >= ends[1] & cuts <= ends[2]]
  finite <- function(x) ifelse(is.finite(values <- f(x)), values, 0)
  piece <- function(a, b) {
    unit <- if (is.finite(b - a)) 1 else max(1, min(abs(c(a, b))))
    unit * stats::integrate(
      function(t) finite(unit * t), a / unit, b / unit,
      rel.tol = 1e-10, abs.tol = 0, subdivisions = 200, stop.on.error = FALSE
    )$value
  }
  sign(upper - lower) * sum(mapply(piece, cuts[-length(cuts)], cuts[-1]))
}

# The sum of kernels itself. Their shapes are those of R's help page, scaled to variance 1.
converged_density <- function(x, bw = "nrd0", adjust = 1, kernel = window, weights = NULL,
                              window = "gaussian", width = NULL, ...) {
  if (is.character(width) && missing(bw)) bw <- width
  sample <- x[is.finite(x)]
  if (is.character(bw)) {
    bw <- switch(tolower(bw),
      ucv = converged_bw_ucv(sample), bcv = converged_bw_bcv(sample),
      sj = , `sj-ste` = converged_bw_SJ(sample), `sj-dpi` = converged_bw_SJ(sample, method = "dpi"),
      bw
    )
  }
  size <- if (is.numeric(width) && identical(bw, "nrd0")) list(width = width) else list(bw = bw)
  found <- do.call(stats::density, c(list(x, adjust = adjust, kernel = kernel, ...), size))
  shapes <- list(
    gaussian = NULL, epanechnikov = function(u) 1 - u^2, rectangular = function(u) u^0,
    triangular = function(u) 1 - abs(u), biweight = function(u) (1 - u^2)^2,
    cosine = function(u) 1 + cos(pi * u), optcosine = function(u) cos(pi * u / 2)
  )
  shape <- shapes[[match.arg(kernel, names(shapes))]]
  height <- stats::dnorm
  if (!is.null(shape)) {
    moment <- function(k) 2 * stats::integrate(function(u) u^k * shape(u), 0, 1)$value
    mass <- moment(0)
    reach <- sqrt(mass / moment(2))
    height <- function(z) ifelse(abs(z) < reach, shape(z / reach) / (reach * mass), 0)
  }
  if (is.null(weights)) weights <- rep(1 / length(x), length(x))
  if (isTRUE(all.equal(sum(weights), 1))) weights <- weights / sum(weights[!is.na(x)])
  at <- function(t) sum(weights[is.finite(x)] * height((t - sample) / found$bw)) / found$bw
  found$y <- vapply(found$x, at, 0)
  found
}

# A tighter epsilon would also hide collinear columns from R, so the fit is restarted instead, a step
# at a time. Half steps settle where whole ones would swing for ever.
converged_scoring <- function(x, y, ..., start = NULL, etastart = NULL, mustart = NULL, control) {
  fit <- stats::glm.fit(x, y, ..., start = start, etastart = etastart, mustart = mustart)
  known <- function(fit) ifelse(is.na(fit$coefficients), 0, fit$coefficients)
  point <- known(fit)
  for (round in 1:500) {
    again <- suppressWarnings(stats::glm.fit(x, y, ..., start = point, control = list(maxit = 1)))
    move <- max(abs(x %*% (known(again) - point)))
    # A level with no claims moves by 1 a step for ever: R's first stop is then the convention.
    if (round == 1 && fit$converged && move > 0.5 && again$family$link != "identity") return(fit)
    if (move <= 1e-11 * max(abs(again$linear.predictors))) break
    point <- (point + known(again)) / 2
  }
  again
}

converged_glm <- converged_with("regression_glm", method = converged_scoring)

# Where the likelihood still rises at an infinite theta, the fit is Poisson's.
converged_glm_nb <- function(..., link = "log", init.theta, control) {
  fit <- converged_glm(..., family = stats::poisson(c(link)))
  if (sum(fit$prior.weights * ((fit$y - fit$fitted.values)^2 - fit$y)) > 0) {
    fit <- regression_glm_nb(..., link = link, control = list(epsilon = 1e-12, maxit = 200))
    # The control does not reach theta's standard error, which is that of the step before.
    weights <- fit$prior.weights
    fit$SE.theta <- converged_theta_ml(fit$y, fit$fitted.values, sum(weights), weights)$SE
    return(fit)
  }
  fit[c("theta", "SE.theta", "twologlik")] <- list(Inf, NaN, 2 * fit$rank - fit$aic)
  fit$aic <- fit$aic + 2
  fit$family$family <- "Negative Binomial(Inf)"
  structure(fit, class = c("negbin", class(fit)))
}

converged_theta_ml <- converged_with("regression_theta_ml", limit = 500, eps = 1e-11)
converged_theta_md <- function(..., limit, eps) MASS::theta.md(..., limit = 500, eps = 1e-11)
converged_theta_mm <- function(..., limit, eps) MASS::theta.mm(..., limit = 500, eps = 1e-11)

converged_gamma_shape <- function(object, ...) {
  MASS::gamma.shape(object, it.lim = 500, eps.max = 1e-11)
}

converged_gamma_dispersion <- function(...) 1 / converged_gamma_shape(...)$alpha

converged_confint <- function(object, parm = seq_along(stats::coef(object)), level = 0.95) {
  if (!inherits(object, "glm")) return(stats::confint(object, parm, level))
  loadNamespace("MASS")
  fine <- stats::profile(object, parm, alpha = (1 - level) / 4, maxsteps = 400, del = 0.05)
  stats::confint(fine, parm, level)
}

# The F statistic tests the terms, so an offset is no part of what they explain.
converged_summary <- function(object, ...) {
  if (!inherits(object, "glm") && !is.null(object$offset)) {
    object$fitted.values <- object$fitted.values - object$offset
    object$offset <- NULL
  }
  summary(object, ...)
}
