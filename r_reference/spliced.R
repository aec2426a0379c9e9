# Spliced laws from their definitions, with R's own densities, integrate and MASS::fitdistr.

# A component as its log-density, log-probability and quantile functions.
spliced_component <- function(name, parameters) {
  package <- if (name %in% c("pareto", "pareto1", "pareto2")) "actuar" else "stats"
  bound <- function(prefix) {
    f <- getExportedValue(package, paste0(prefix, name))
    function(x, ...) do.call(f, c(list(x), as.list(unname(parameters)), list(...)))
  }
  list(d = bound("d"), p = bound("p"), q = bound("q"))
}

# The tail of the smooth splices: survival ((lambda + theta) / (lambda + x))^alpha above theta.
spliced_tail <- function(alpha, theta, scale) {
  log_sf <- function(x) -alpha * log1p(pmax(x - theta, 0) / scale)
  list(
    d = function(x, log = FALSE) {
      value <- log(alpha / scale) + (1 + 1 / alpha) * log_sf(x)
      if (log) value else exp(value)
    },
    p = function(x, lower.tail = TRUE) if (lower.tail) -expm1(log_sf(x)) else exp(log_sf(x)),
    q = function(p, lower.tail = TRUE) {
      theta + scale * expm1(-(if (lower.tail) log1p(-p) else log(p)) / alpha)
    }
  )
}

spliced_mass <- function(component, from, to) {
  ifelse(
    rep_len(component$p(from) < 0.5, max(length(from), length(to))),
    component$p(to) - component$p(from),
    component$p(from, lower.tail = FALSE) - component$p(to, lower.tail = FALSE)
  )
}

# Density, tail probabilities, quantiles and expectations of any splice.
spliced_law <- function(components, breaks, weights) {
  pieces <- seq_along(components)
  constants <- weights / mapply(spliced_mass, components, breaks[pieces], breaks[pieces + 1])
  between <- function(from, to) {
    Reduce(`+`, lapply(pieces, function(i) {
      clamp <- function(x) pmin(pmax(x, breaks[i]), breaks[i + 1])
      constants[i] * spliced_mass(components[[i]], clamp(from), clamp(to))
    }))
  }
  density <- function(x) {
    index <- findInterval(x, breaks, left.open = TRUE, all.inside = TRUE)
    value <- numeric(length(x))
    for (i in unique(index)) value[index == i] <- constants[i] * components[[i]]$d(x[index == i])
    value
  }
  quantile <- Vectorize(function(p) {
    i <- findInterval(p, c(0, cumsum(weights)), left.open = TRUE, all.inside = TRUE)
    part <- components[[i]]
    below <- part$p(breaks[i]) + (p - sum(weights[pieces < i])) / constants[i]
    above <- part$p(breaks[i + 1], lower.tail = FALSE) +
      (1 - p - sum(weights[pieces > i])) / constants[i]
    if (below < above) part$q(below) else part$q(above, lower.tail = FALSE)
  })
  # On a log scale, cut at the breaks and at quantiles, so that integrate sees every feature.
  knots <- c(breaks, quantile(c(1e-9, 1e-4, 0.02, 0.5, 0.98, 1 - 1e-4, 1 - 1e-9)))
  far <- 1e15 * max(knots[is.finite(knots)])
  # Past the far point, g(x) f(x) x is a power of x that falls at the rate "decay".
  expect <- function(g, from = 0, to = far, decay = Inf) {
    ends <- log(sort(unique(pmin(pmax(knots, from), to))))
    integrand <- function(t) {
      value <- g(exp(t)) * density(exp(t)) * exp(t)
      ifelse(is.finite(value), value, 0)
    }
    integrand(log(to)) / decay + sum(vapply(seq_along(ends[-1]), function(i) {
      stats::integrate(
        integrand, ends[i], ends[i + 1],
        rel.tol = 1e-11, abs.tol = 0, stop.on.error = FALSE
      )$value
    }, 0))
  }
  list(
    pdf = density, cdf = function(x) between(0, x), sf = function(x) between(x, Inf),
    quantile = quantile, expect = expect
  )
}

spliced_values <- function(law, x, p, order, tail_index) {
  above <- function(from, g, order = 1) {
    if (order < tail_index) law$expect(g, from, decay = tail_index - order) else Inf
  }
  var <- law$quantile(p)
  list(
    pdf = law$pdf(x), cdf = law$cdf(x), sf = law$sf(x), var = var,
    tvar = above(var, identity) / (1 - p),
    moment = above(0, function(y) y^order, order),
    lev = law$expect(function(y) y^order, 0, x) + x^order * law$sf(x),
    stop_loss = above(x, function(y) y - x)
  )
}

spliced_general <- function(families, parameters, breaks, weights, x, p, order, tail.index) {
  law <- spliced_law(unname(Map(spliced_component, families, parameters)), breaks, weights)
  spliced_values(law, x, p, order, tail.index)
}

# The body, the tail and the log-odds of the body that make the density and its slope continuous.
spliced_parts <- function(model, v) {
  lambda <- c(v[["lambda"]], v[["gamma"]], 0)[1]
  theta <- v[["theta"]]
  scale <- lambda + theta
  delta <- c(v[["delta"]], 1)[1]
  alpha <- c(v[["alpha"]], scale * (v[["beta"]] * theta - delta + 1) / theta - 1)[1]
  k <- (alpha * theta - lambda) / scale
  root <- function(f) stats::uniroot(f, c(0.1, 2), tol = 1e-15)$root
  if (model == "CoorayAnanda") v$sigma <- root(function(z) exp(-z^2) - 2 * pi * z^2) / alpha
  if (model == "Ciumara") v$tau <- alpha / (root(function(u) exp(-u) - 1 + 1 / u) - 1)
  body <- if (!is.null(v[["sigma"]])) {
    spliced_component("lnorm", c(log(theta) - k * v$sigma^2, v$sigma))
  } else if (!is.null(v[["tau"]])) {
    spliced_component("weibull", c(v$tau, theta * (1 + k / v$tau)^(-1 / v$tau)))
  } else {
    spliced_component("gamma", c(delta, v$beta))
  }
  odds <- log(alpha / scale) + body$p(theta, log.p = TRUE) - body$d(theta, log = TRUE)
  list(
    body = body, tail = spliced_tail(alpha, theta, scale), theta = theta, alpha = alpha, odds = odds
  )
}

spliced_smooth_law <- function(parts) {
  weights <- stats::plogis(c(parts$odds, -parts$odds))
  spliced_law(list(parts$body, parts$tail), c(0, parts$theta, Inf), weights)
}

spliced_smooth <- function(model, parameters, x, p, order) {
  parts <- spliced_parts(model, parameters)
  spliced_values(spliced_smooth_law(parts), x, p, order, parts$alpha)
}

spliced_draws <- function(model, parameters, size, method) {
  parts <- spliced_parts(model, parameters)
  ifelse(
    stats::runif(size) < stats::plogis(parts$odds),
    parts$body$q(stats::runif(size) * parts$body$p(parts$theta)),
    parts$tail$q(stats::runif(size))
  )
}

# The log-density at exact losses, and the log-survival at censored ones.
spliced_log_terms <- function(parts, x, censored = FALSE) {
  low <- x <= parts$theta
  log_body <- stats::plogis(parts$odds, log.p = TRUE) - parts$body$p(parts$theta, log.p = TRUE)
  log_tail <- stats::plogis(-parts$odds, log.p = TRUE)
  value <- numeric(length(x))
  if (censored) {
    value[low] <- log(exp(log_tail) + exp(log_body) * spliced_mass(parts$body, x[low], parts$theta))
    value[!low] <- log_tail + log(parts$tail$p(x[!low], lower.tail = FALSE))
  } else {
    value[low] <- log_body + parts$body$d(x[low], log = TRUE)
    value[!low] <- log_tail + parts$tail$d(x[!low], log = TRUE)
  }
  value
}

# One local Nelder-Mead run of MASS::fitdistr. Losses at the limit are censored.
spliced_nelder_mead <- function(x, model, start, deductible = 0, limit = Inf, ...) {
  density <- function(x, log = FALSE) {
    v <- mget(names(start))
    possible <- all(unlist(v[!names(v) %in% c("lambda", "gamma")]) > 0)
    parts <- if (possible) spliced_parts(model, v)
    if (!possible || !is.finite(parts$odds) || parts$alpha <= 0) return(rep(-Inf, length(x)))
    value <- spliced_log_terms(parts, x)
    if (is.finite(limit)) value[x >= limit] <- spliced_log_terms(parts, limit, TRUE)
    if (deductible > 0) value <- value - spliced_log_terms(parts, deductible, TRUE)
    value
  }
  formals(density) <- c(alist(x = ), start, list(log = FALSE))
  suppressWarnings(MASS::fitdistr(x, density, start, method = "Nelder-Mead", ...))
}

# Restarted to full precision. fitdistr also wants a Hessian, and stops where there is none.
spliced_fit <- function(x, model, start, deductible, limit) {
  minus_loglik <- function(values) {
    v <- as.list(values)
    if (any(values[!names(v) %in% c("lambda", "gamma")] <= 0)) return(Inf)
    parts <- spliced_parts(model, v)
    # Beyond these odds the terms below cancel, and the search would climb their rounding error.
    if (!is.finite(parts$odds) || abs(parts$body$p(parts$theta, log.p = TRUE)) > 1e4 ||
      parts$odds > 500 || parts$alpha <= 0) {
      return(Inf)
    }
    -sum(spliced_log_terms(parts, x[x < limit]), spliced_log_terms(parts, x[x >= limit], TRUE)) +
      if (deductible > 0) length(x) * spliced_log_terms(parts, deductible, TRUE) else 0
  }
  first <- tryCatch(
    spliced_nelder_mead(x, model, start, deductible, limit)$estimate,
    error = function(condition) unlist(start)
  )
  spliced_minimise(minus_loglik, if (is.finite(minus_loglik(first))) first else unlist(start))
}

spliced_minimise <- function(minus_loglik, start) {
  for (round in 1:3) {
    control <- list(reltol = 1e-13, maxit = 1500, parscale = abs(start) + (start == 0))
    found <- suppressWarnings(stats::optim(start, minus_loglik, control = control))
    start <- found$par
  }
  list(loglik = -found$value, estimate = unname(found$par))
}

# A lognormal body and a GPD tail at a given threshold, with a free weight.
spliced_given_fit <- function(x, threshold, start, deductible, limit) {
  minus_loglik <- function(v) {
    if (min(v[c(2, 3, 5)]) <= 0 || v[5] >= 1 || v[4] <= -1) return(Inf)
    body <- function(f, y, ...) f(y, v[1], v[2], ...) * v[5] / stats::plnorm(threshold, v[1], v[2])
    tail <- function(f, y, ...) f(y, threshold, v[3], v[4], ...) * (1 - v[5])
    sf <- function(y) {
      ifelse(y <= threshold, 1 - body(stats::plnorm, y), tail(evd::pgpd, y, lower.tail = FALSE))
    }
    pdf <- ifelse(x <= threshold, body(stats::dlnorm, x), tail(evd::dgpd, x))
    -sum(log(ifelse(x < limit, pdf, sf(x)) / sf(deductible)))
  }
  spliced_minimise(minus_loglik, start)
}

# A given Lomax body, an exponential piece of any rate below it and a GPD above.
spliced_three_piece_fit <- function(x, body, levels) {
  ends <- stats::quantile(x, levels, names = FALSE)
  lomax <- spliced_component("pareto", body)
  small <- x[x <= ends[1]] / ends[1]
  lower <- stats::optimize(
    function(z) length(small) * log(z / -expm1(-z) / ends[1]) - z * sum(small),
    c(-300, 301),
    maximum = TRUE, tol = 1e-10
  )
  excess <- x[x > ends[2]] - ends[2]
  upper <- spliced_minimise(function(v) {
    # dgpd loses its digits as the shape nears zero.
    if (v[1] <= 0 || abs(v[2]) < 1e-9) return(Inf)
    -sum(evd::dgpd(excess, 0, v[1] * ends[2], v[2], log = TRUE))
  }, c(1, 0.5))
  loglik <- lower$objective + length(small) * lomax$p(ends[1], log.p = TRUE) +
    sum(lomax$d(x[x > ends[1] & x <= ends[2]], log = TRUE)) + upper$loglik +
    length(excess) * lomax$p(ends[2], lower.tail = FALSE, log.p = TRUE)
  list(loglik = loglik, estimate = c(lower$maximum / ends[1], upper$estimate * c(ends[2], 1)))
}
