# References for the aggregate methods that actuar lacks. Counts are negative binomial with the
# given size and mean, which is Poisson for an infinite size. Claims are gamma.

aggregate_counts <- function(size, mu) {
  stats::dnbinom(0:stats::qnbinom(1e-17, size, mu = mu, lower.tail = FALSE), size, mu = mu)
}

# Mean, variance and skewness, from the raw moments of the gamma law of each count.
aggregate_moments <- function(size, mu, shape, rate) {
  counts <- aggregate_counts(size, mu)
  a <- shape * (seq_along(counts) - 1)
  mean <- sum(counts * a)
  variance <- sum(counts * (a + (a - mean)^2))
  third <- sum(counts * (2 * a + 3 * a * (a - mean) + (a - mean)^3))
  c(mean / rate, variance / rate^2, third / variance^1.5)
}

aggregate_series <- function(x, size, mu, shape, rate, method) {
  counts <- aggregate_counts(size, mu)[-1]
  tail <- function(at) stats::pgamma(at, shape * seq_along(counts), rate, lower.tail = FALSE)
  vapply(x, function(at) sum(counts * tail(at)), 0)
}

aggregate_masses <- function(shape, rate, step, points, rule) {
  cdf <- function(x) stats::pgamma(x, shape, rate)
  lev <- function(x) actuar::levgamma(x, shape, rate)
  aggregate_discretize(cdf, 0, step * points, step, rule, lev = lev)
}

# The lattice cdf of two lines with the same claims, by a long and lightly tilted FFT.
aggregate_lattice <- function(size, mu, extra, shape, rate, step, points, rule, method) {
  length <- 16 * points
  tilt <- exp(-32 * (0:(points - 1)) / length)
  claims <- aggregate_masses(shape, rate, step, points, rule)[1:points] * tilt
  w <- stats::fft(c(claims, numeric(length - points))) - 1
  transform <- exp(extra * w) * if (is.finite(size)) (1 - mu / size * w)^-size else exp(mu * w)
  cumsum(Re(stats::fft(transform, inverse = TRUE))[1:points] / length / tilt)
}

aggregate_approximation <- function(x, method, mean, variance, skewness) {
  z <- (x - mean) / sqrt(variance)
  g <- skewness
  v <- sqrt(variance) / mean
  h <- 1 - g / (3 * v)
  m <- 1 - h * (1 - h) * v^2 / 2 * (1 - (2 - h) * (1 - 3 * h) * v^2 / 4)
  score <- switch(method,
    normal = z,
    npower = sqrt(9 / g^2 + 6 * z / g + 1) - 3 / g,
    translated_gamma = return(stats::pgamma(z + 2 / g, 4 / g^2, 2 / g, lower.tail = FALSE)),
    wilson_hilferty = g / 6 - 6 / g + 3 * (2 / g)^(2 / 3) * (z + 2 / g)^(1 / 3),
    haldane = ((x / mean)^h - m) / (h * v * sqrt(1 - (1 - h) * (1 - 3 * h) * v^2 / 2))
  )
  stats::pnorm(score, lower.tail = FALSE)
}

aggregate_single_loss <- function(p, mu, shape, scale) {
  amount <- actuar::qpareto((1 - p) / mu, shape, scale, lower.tail = FALSE)
  c(amount, mu * actuar::ppareto(2 * amount, shape, scale, lower.tail = FALSE))
}

# For claims of 1, 2, ... units: the expected recovery, its variance, and the initial premium.
aggregate_reinstatements <- function(claims, mu, attachment, width, share, deductible, rates) {
  in_layer <- pmin(pmax(seq_along(claims) - attachment, 0), width)
  masses <- vapply(0:width, function(amount) sum(claims[in_layer == amount]), 0)
  total <- diff(actuar::aggregateDist("convolution", aggregate_counts(Inf, mu), masses))
  loss <- pmax(seq_along(total) - 1 - deductible, 0)
  ceded <- share * pmin(loss, (length(rates) + 1) * width)
  used <- vapply(seq_along(rates), function(k) sum(total * pmin(pmax(loss / width - k + 1, 0), 1)), 0)
  mean <- sum(total * ceded)
  c(mean, sum(total * (ceded - mean)^2), mean / (1 + sum(rates * used)))
}

aggregate_draws <- function(n, mu, sdlog, method) {
  do.call(actuar::rcomppois, list(n, mu, bquote(rlnorm(0, .(sdlog)))))
}

aggregate_reinsured_draws <- function(n, mu, attachment, width, limit) {
  year <- function(count) {
    claims <- stats::rlnorm(count)
    ceded <- min(sum(pmin(pmax(claims - attachment, 0), width)), limit)
    c(ceded, sum(claims) - ceded)
  }
  t(vapply(stats::rpois(n, mu), year, c(0, 0)))
}

aggregate_portfolio_draws <- function(n, shape, sdlog) {
  counts <- as.expression(list(risk = bquote(rgamma(.(shape), 2)), year = quote(rpois(weights * risk))))
  amounts <- as.expression(list(risk = quote(rnorm(1, 0.05)), year = bquote(rlnorm(risk, .(sdlog)))))
  book <- actuar::simul(list(risk = n, year = 2), counts, amounts, rep(1:2, n))
  unname(stats::aggregate(book, classification = FALSE))
}
