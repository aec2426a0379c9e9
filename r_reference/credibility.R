# Adapters for actuar's cm(). A formula arrives as a tree of names and numbers, and is built from
# a fixed set of functions: no text is parsed.

cm_functions <- c("+", "-", "*", "/", "^", ":", "I", "log", "exp", "sqrt", "sin", "cos", "abs")

cm_expression <- function(tree) {
  if (is.character(tree)) return(as.name(tree))
  if (is.numeric(tree)) return(tree)
  stopifnot(tree$call %in% cm_functions)
  as.call(c(as.name(tree$call), lapply(tree$args, cm_expression)))
}

cm_formula <- function(parsed) eval(call("~", cm_expression(parsed$tree)), baseenv())

actuar_cm <- function(formula, ...) {
  arguments <- list(...)
  if (!identical(formula, "bayes")) formula <- cm_formula(formula)
  columns <- intersect(c("ratios", "weights"), names(arguments))
  arguments[columns] <- lapply(arguments[columns], as.character)
  if (!is.null(arguments[["regformula"]])) {
    arguments$regformula <- cm_formula(arguments$regformula)
    arguments$regdata <- as.data.frame(arguments$regdata, check.names = FALSE)
  }
  do.call(actuar::cm, c(list(formula), arguments))
}

# R names premiums after the rows of a data frame for some models only.
cm_unnamed <- function(x) if (is.list(x)) lapply(x, cm_unnamed) else unname(x)

actuar_predict <- function(object, ...) {
  arguments <- list(...)
  if (!is.null(arguments$newdata)) {
    arguments$newdata <- as.data.frame(arguments$newdata, check.names = FALSE)
  }
  cm_unnamed(do.call(stats::predict, c(list(object), arguments)))
}

fields_cm <- function(fit) {
  fields <- cm_unnamed(unclass(fit)[intersect(c("means", "weights", "cred", "nodes"), names(fit))])
  fields$unbiased <- fit$unbiased
  fields$iterative <- fit$iterative
  if (!is.null(fit$classification)) fields$classification <- as.data.frame(fit$classification)
  premiums <- fit$premiums
  if (is.list(premiums) && !inherits(fit, "hierarc")) premiums <- premiums[[1]]
  if (is.null(fit$adj.models)) {
    fields$premiums <- cm_unnamed(if (is.null(premiums)) stats::predict(fit) else premiums)
    return(fields)
  }
  variances <- intersect(c("unbiased", "iterative"), names(fields))
  fields[variances] <- cm_unnamed(fields[variances])
  fields$adj.models <- lapply(unname(fit$adj.models), function(line) {
    list(coefficients = unname(stats::coef(line)))
  })
  fields$transition <- unname(fit$transition)
  fields$premiums <- unname(premiums)
  fields
}

fields_summary.cm <- fields_cm
