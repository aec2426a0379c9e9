# Adapters for actuar's ruin() and adjCoef(), and references for the methods that it lacks.

fields_ruin <- function(psi) list(at.zero = psi(0))
actuar_ruin_at <- function(psi, ...) psi(...)

fields_adjCoef <- function(rho) mget(c("x", "y"), environment(rho))
actuar_adjCoef_at <- function(rho, ...) rho(...)

# adjCoef() wants expressions in x and y; each function becomes a call of itself on them.
actuar_adjCoef <- function(mgf.claim = NULL, ...) {
  arguments <- list(...)
  arguments$mgf.claim <- mgf.claim
  reinsured <- !startsWith("none", c(arguments$reinsurance, "none")[1])
  # adjCoef() fails on a premium written as an expression, and finds one by name only in the global
  # environment. Its argument h takes the same equation whole.
  if (reinsured && is.function(arguments$premium.rate) && is.null(arguments[["h"]])) {
    premium <- arguments$premium.rate
    wait <- if (is.null(arguments$mgf.wait)) actuar::mgfexp else arguments$mgf.wait
    arguments[c("mgf.claim", "mgf.wait", "premium.rate")] <- NULL
    arguments$h <- function(x, y) mgf.claim(x, y) * wait(-x * premium(y))
  }
  both <- if (reinsured) alist(x, y) else alist(x)
  variables <- list(mgf.claim = both, h = both, mgf.wait = alist(x), premium.rate = alist(y))
  for (name in names(Filter(is.function, arguments))) {
    arguments[[name]] <- as.call(c(arguments[[name]], variables[[name]]))
  }
  do.call(actuar::adjCoef, arguments, envir = new.env(parent = asNamespace("actuar")))
}

# Every approximation of the ruin probability, for a mixture of gamma claims. NA if it is refused.
ruin_approximations <- function(u, weights, shapes, rates, loading) {
  theta <- loading
  m <- sapply(1:4, function(k) sum(weights * exp(lgamma(shapes + k) - lgamma(shapes)) / rates^k))
  excess <- function(r) sum(weights * expm1(-shapes * log1p(-r / rates))) / r - (1 + theta) * m[1]
  R <- stats::uniroot(excess, min(rates) * c(1e-12, 1 - 1e-15), tol = 1e-17 * min(rates))$root
  C <- theta * m[1] / (sum(weights * shapes / rates * (1 - R / rates)^(-shapes - 1)) - (1 + theta) * m[1])
  loss <- m[2] / (2 * theta * m[1])
  D <- 1 / (1 + theta) - C
  second <- if (abs(D) < 1e-10) 2 * R else D / (loss - C / R)
  exponential <- function(mean, theta) exp(-theta * u / ((1 + theta) * mean)) / (1 + theta)
  mean <- (1 + theta) * loss
  variance <- (1 + theta) * (m[3] / (3 * theta * m[1]) + 2 * loss^2) - mean^2
  light <- function(u) {
    above <- function(shapes) stats::pgamma(u, shapes, rates, lower.tail = FALSE)
    sum(weights * (shapes / rates * above(shapes + 1) - u * above(shapes))) / ((1 + theta) * m[1])
  }
  values <- c(
    R = R,
    R_bound = 1 / loss,
    C = C,
    lundberg_bound = exp(-R * u),
    cramer_lundberg = C * exp(-R * u),
    tijms = if (second > R) D * exp(-second * u) + C * exp(-R * u) else NA,
    de_vylder = exponential(m[3] / (3 * m[2]), 2 * m[1] * m[3] * theta / (3 * m[2]^2)),
    renyi = exponential(m[2] / (2 * m[1]), theta),
    beekman_bowers = stats::pgamma(u, mean^2 / variance, mean / variance, lower.tail = FALSE) / (1 + theta),
    lundberg = (1 + (theta * u - m[2] / (2 * m[1])) * 4 * theta * m[1]^2 * m[3] / (3 * m[2]^3)) * exp(-u / loss),
    exponential = exp(-1 - (2 * theta * m[1] * u - m[2]) / sqrt(m[2]^2 + 4 * theta * m[1] * m[3] / 3)),
    heavy_traffic = exp(-u / loss),
    light_traffic = light(u),
    heavy_light_traffic = theta / (1 + theta) * light(theta * u / (1 + theta)) +
      exp(-u / ((1 + theta) * loss)) / (1 + theta)^2
  )
  c(values, ruin_gamma_surrogate(m, theta))
}

ruin_gamma_surrogate <- function(m, theta) {
  a <- m[2] * m[4] - 2 * m[3]^2
  b <- 2 * m[2] * m[4] - 3 * m[3]^2
  if (b < 0) {
    return(c(
      intensity = m[3]^2 * m[2]^3 / (a * b), loading = -theta * m[1] * a / (m[2]^2 * m[3]),
      first = -b / (m[2] * m[3]), second = a * b / (m[2] * m[3])^2
    ))
  }
  s <- m[3] + m[1] * m[2]
  c(
    intensity = 2 * m[2]^2 / (m[1] * s), loading = theta * m[1] * s / (2 * m[2]^2),
    first = m[1], second = m[1] * s / (2 * m[2])
  )
}

# Ruin in discrete time from 0, 1, ..., size, by conditioning on the first period. The claims have
# the given masses on 0, 1, ...; from above the size, ruin is taken to be impossible.
ruin_discrete <- function(masses, premium, size, u) {
  claim <- outer(0:size + premium, 0:size, "-")
  moves <- ifelse(claim >= 0 & claim < length(masses), masses[pmax(claim, 0) + 1], 0)
  moves[, 1] <- 0
  at_once <- sapply(0:size + premium, function(k) sum(masses[seq_along(masses) > k]))
  solve(diag(size + 1) - moves, at_once)[u + 1]
}
