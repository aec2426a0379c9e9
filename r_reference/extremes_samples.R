# Statistics of the losses themselves, written from their definitions.

extremes_tail_shapes <- function(x, k) {
  x <- sort(x, decreasing = TRUE)
  logs <- log(x[1:k] / x[k + 1])
  first <- mean(logs)
  shapes <- c(
    mean(log(x[1:k] / x[k])),
    first,
    if (x[1] > x[k]) 1 + first - mean(logs^2) / (2 * mean((logs - first)^2)) else NA,
    log2((x[k] - x[2 * k]) / (x[2 * k] - x[4 * k]))
  )
  ifelse(is.finite(shapes), shapes, NA)
}

extremes_exploration <- function(x, u, edges) {
  y <- sort(x[x > u] - u)
  k <- length(y)
  b <- vapply(0:3, function(r) mean(y * choose(1:k - 1, r) / choose(k - 1, r)), 0)
  l2 <- 2 * b[2] - b[1]
  t3 <- (6 * b[3] - 6 * b[2] + b[1]) / l2
  t4 <- (20 * b[4] - 30 * b[3] + 12 * b[2] - b[1]) / l2
  n <- length(x)
  bars <- hist(x, edges, plot = FALSE, fuzz = 0)
  list(
    mean_excess = mean(y) + c(0, 1) * qnorm(0.975) * sd(y) / sqrt(k),
    l_moments = c(b[1], l2),
    l_ratios_plus_2 = c(t3, t4, t3 * (1 + 5 * t3) / (5 + t3)) + 2,
    gumbel = cbind(-log(-log((1:n - 0.5) / n)), sort(x)),
    exponential = cbind(sort(x), qexp(1:n / (n + 1))),
    density = bars$density,
    cumulative = cumsum(bars$counts) / n
  )
}

extremes_blocks <- function(x, dates, period, u) {
  when <- as.POSIXlt(dates, tz = "UTC")
  months <- c(year = 12, quarter = 3, month = 1)[[period]]
  index <- (12 * when$year + when$mon) %/% months
  blocks <- split(x, factor(index, min(index):max(index)))
  largest <- t(vapply(unname(blocks), function(block) sort(block, decreasing = TRUE)[1:3], numeric(3)))
  counts <- vapply(unname(blocks), function(block) sum(block > u), 0)
  freedom <- length(counts) - 1
  dispersion <- c(var(counts) / mean(counts), qchisq(c(0.025, 0.975), freedom) / freedom)
  list(maxima = largest[, 1], largest = largest, counts = counts, dispersion = dispersion,
       by_threshold = dispersion)
}

extremes_clusters <- function(x, u, run) {
  list(
    maxima = as.vector(evd::clusters(x, u, run, cmax = TRUE)),
    totals = vapply(unname(evd::clusters(x, u, run)), function(values) sum(values[values > u]), 0),
    indices = c(evd::exi(x, u, run), evd::exi(x, u, 0))
  )
}

extremes_count_laws <- function(n, p) {
  k <- 0:ceiling(n * p + 40 * sqrt(n * p) + 40)
  c(dbinom(1, n, p), dpois(1, n * p), sum(abs(dbinom(k, n, p) - dpois(k, n * p))) / 2)
}

extremes_treaties <- function(x, u, share, rank) {
  ordered <- sort(x, decreasing = TRUE)
  ceded <- c(
    sum(pmin(pmax(x - u, 0), 2 * u)),
    (1 - share) * sum(x),
    min(max(sum(x) - 10 * u, 0), 90 * u),
    sum(ordered[1:rank] - ordered[rank])
  )
  times <- seq_along(x) / 10
  income <- 1.25 * 10 * u + u / 10
  list(ceded = ceded, retained = sum(x) - ceded, loaded = 1.25 * 10 * u * 3,
       reserve = 1e3 * sum(x) + income * times - cumsum(x))
}
