# Adapters for actuar's discretize and aggregateDist.

# actuar wants expressions in x.
aggregate_discretizer <- function(name) {
  function(cdf, ..., lev = NULL) {
    calls <- list(as.call(list(cdf, quote(x))))
    if (!is.null(lev)) calls$lev <- as.call(list(lev, quote(x)))
    do.call(getExportedValue("actuar", name), c(calls, list(...)))
  }
}
aggregate_discretize <- aggregate_discretizer("discretize")
aggregate_discretise <- aggregate_discretizer("discretise")

aggregate_distribution <- function(method = "recursive", model.freq = NULL, model.sev = NULL, ...) {
  if (startsWith("simulation", method)) {
    model.freq <- simulation_calls(model.freq)
    model.sev <- simulation_calls(model.sev)
  }
  actuar::aggregateDist(method, model.freq, model.sev, ...)
}

# The result of the simulation method, had it drawn these values so many times each.
aggregate_from_sample <- function(values, counts) {
  model <- as.expression(list(y = as.call(list(function(n) rep(values, counts)))))
  actuar::aggregateDist("simulation", NULL, model, nb.simul = sum(counts))
}

aggregate_cdf <- function(fs, x) as.numeric(fs(x))

fields_aggregateDist <- function(fs) {
  keys <- c(
    recursive = "Recursive", convolution = "convolution", npower = "Power", normal = "Normal",
    simulation = "simulation"
  )
  method <- names(keys)[vapply(keys, grepl, NA, comment(fs))][1]
  if (inherits(fs, "stepfun")) {
    return(list(method = method, knots = stats::knots(fs), masses = diff(fs)))
  }
  names <- c("mean", "variance", if (method == "npower") "skewness")
  list(method = method, moments = unname(unlist(mget(names, environment(fs)))))
}

# R computes a summary only while printing it.
fields_summary.aggregateDist <- function(fs) {
  class(fs) <- class(fs)[-1]
  quartiles <- unname(stats::quantile(fs, c(0.25, 0.5, 0.75)))
  ends <- if (inherits(fs, "stepfun")) range(stats::knots(fs)) else c(0, NA)
  values <- c(ends[1], quartiles[1:2], mean(fs), quartiles[3], ends[2])
  stats::setNames(values, c("Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max."))
}
