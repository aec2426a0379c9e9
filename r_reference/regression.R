# Linear and generalised linear models. A formula arrives as a tree of names and constants, and is
# built from a fixed set of functions: no text is parsed.

regression_functions <- c(
  "~", "(", "+", "-", "*", "/", "^", ":", "$", "%in%", "&", "|", "!", "<", "<=", ">", ">=", "==",
  "!=", "I", "offset", "factor", "as.factor", "ordered", "relevel", "cut", "cbind", "c", "ifelse",
  "as.numeric", "pmin", "pmax", "log", "log2", "log10", "log1p", "exp", "expm1", "sqrt", "sin",
  "cos", "abs", "floor", "mean", "median", "min", "max", "poly", "scale", "round", "ceiling", "sd",
  "quantile", "seq", "as.integer", "as.character", "is.na"
)

regression_expression <- function(tree) {
  if (is.character(tree)) return(as.name(tree))
  if (is.numeric(tree)) return(tree)
  if (is.null(tree$call)) return(tree$value)
  stopifnot(tree$call %in% regression_functions)
  arguments <- stats::setNames(lapply(tree$args, regression_expression), tree$names)
  as.call(c(as.name(tree$call), arguments))
}

regression_fit <- function(fitter, ...) {
  arguments <- list(...)
  parsed <- vapply(arguments, function(value) identical(names(value), "tree"), NA)
  parsed[names(arguments) == "data"] <- FALSE
  arguments[parsed] <- lapply(arguments[parsed], function(value) regression_expression(value$tree))
  if (!is.null(arguments$control)) arguments$control <- do.call(stats::glm.control, arguments$control)
  action <- arguments$na.action
  if (is.character(action)) stopifnot(action %in% c("na.omit", "na.exclude", "na.fail"))
  eval(as.call(c(fitter, arguments)), list2env(regression_constants(arguments), parent = asNamespace("stats")))
}

# Breaks, a degree or the like. predict looks for them in the formula's environment.
regression_constants <- function(arguments) {
  data <- as.list(arguments$data)
  rows <- NROW(data[[all.vars(arguments[[1]])[1]]])
  Filter(function(value) !is.list(value) && NROW(value) != rows, data)
}

regression_lm <- function(...) regression_fit(quote(stats::lm), ...)

regression_glm <- function(...) regression_fit(quote(stats::glm), ...)

regression_glm_nb <- function(...) regression_fit(quote(MASS::glm.nb), ...)

# Values for each row go without the names of the rows.
regression_unnamed <- function(values) {
  if (is.matrix(values)) `rownames<-`(values, NULL) else as.vector(values)
}

regression_fields <- function(object, by_row, others) {
  object <- unclass(object)
  c(lapply(object[by_row], regression_unnamed), object[intersect(others, names(object))])
}

fields_family <- function(family) {
  name <- sub("\\(.*", "", family$family)
  variances <- c(
    gaussian = "constant", poisson = "mu", quasipoisson = "mu", binomial = "mu(1-mu)",
    quasibinomial = "mu(1-mu)", Gamma = "mu^2", inverse.gaussian = "mu^3",
    `Negative Binomial` = "mu + mu^2/theta"
  )
  fields <- list(family = name, link = family$link)
  fields$varfun <- if (name == "quasi") family$varfun else unname(variances[name])
  # The variance at a mean of m is m + m^2 / theta.
  if (name == "Negative Binomial") fields$theta <- 2^60 / (family$variance(2^30) - 2^30)
  fields
}

fields_lm <- function(fit) {
  regression_fields(fit, c("residuals", "fitted.values"), c("coefficients", "rank", "df.residual"))
}

fields_glm <- fields_negbin <- function(fit) {
  c(fields_lm(fit), regression_fields(
    fit, c("linear.predictors", "weights", "prior.weights", "y"),
    c(
      "family", "deviance", "null.deviance", "df.null", "aic", "iter", "converged", "theta",
      "SE.theta", "twologlik"
    )
  ))
}

regression_summary_fields <- c("coefficients", "aliased", "df", "cov.unscaled", "correlation")

fields_summary.lm <- function(summary) {
  own <- c("sigma", "r.squared", "adj.r.squared", "fstatistic")
  regression_fields(summary, "residuals", c(regression_summary_fields, own))
}

fields_summary.glm <- function(summary) {
  regression_fields(summary, "deviance.resid", c(
    regression_summary_fields, "dispersion", "cov.scaled", "deviance", "null.deviance",
    "df.residual", "df.null", "aic", "theta", "SE.theta", "twologlik"
  ))
}

fields_prediction <- function(found) lapply(unclass(found), regression_unnamed)

fields_gamma.shape <- function(shape) unclass(shape)

regression_predict <- function(object, ...) {
  if (inherits(object, "cm")) return(actuar_predict(object, ...))
  arguments <- lapply(list(...), function(value) {
    if (is.list(value)) as.data.frame(value, check.names = FALSE) else value
  })
  found <- do.call(stats::predict, c(list(object), arguments))
  if (is.list(found)) structure(found, class = "prediction") else regression_unnamed(found)
}

regression_fitted <- function(object) {
  values <- stats::fitted(object)
  if (inherits(object, "lm")) as.vector(values) else values
}

regression_residuals <- function(...) as.vector(stats::residuals(...))

regression_anova <- function(...) {
  table <- as.data.frame(stats::anova(...))
  names(table) <- trimws(names(table))
  attr(table, "row.names") <- rownames(table)
  table
}

regression_theta_ml <- function(...) {
  theta <- MASS::theta.ml(...)
  list(theta = as.numeric(theta), SE = as.numeric(attr(theta, "SE")))
}
