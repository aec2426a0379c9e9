# The copula package: the fields of its objects, and adapters that settle the shape of results.

copula_families <- c(
  "normal", "t", "clayton", "frank", "amh", "gumbel", "joe", "huslerReiss", "galambos", "fgm",
  "plackett", "indep", "upfh", "lowfh", "emp", "tawn", "tev", "mo", "khoudraji", "mix"
)

# NULL for a copula that these fields would not describe in full.
fields_Copula <- function(object) {
  if (methods::is(object, "rotCopula")) {
    fields <- fields_Copula(object@copula)
    if (is.null(fields)) return(NULL)
    flip <- rep_len(object@flip, fields$dimension)
    fields$flip <- if (is.null(fields$flip)) flip else xor(flip, fields$flip)
    return(fields)
  }
  slot_or_null <- function(name) if (methods::.hasSlot(object, name)) methods::slot(object, name)
  family <- sub("(Biv|Explicit)?Copula$", "", class(object)[[1]])
  is_permuted <- !is.null(attr(slot_or_null("dispstr"), "perm"))
  if (!family %in% copula_families || is_permuted) return(NULL)
  parts <- switch(family, khoudraji = list(object@copula1, object@copula2), mix = unname(object@cops@.Data))
  if (any(vapply(parts, function(part) is.null(fields_Copula(part)), NA))) return(NULL)
  parameters <- if (is.null(parts)) slot_or_null("parameters") else copula::getTheta(object, freeOnly = FALSE)
  fixed <- if (length(parameters)) !rep_len(copula::isFree(object), length(parameters))
  has_df <- family %in% c("t", "tev")
  list(
    family = family,
    dimension = dim(object),
    parameters = as.numeric(parameters),
    fixed = if (any(fixed[seq_len(length(fixed) - has_df)])) fixed,
    parts = parts,
    dispstr = slot_or_null("dispstr"),
    df.fixed = if (has_df) fixed[length(fixed)],
    X = unname(slot_or_null("X")),
    smoothing = slot_or_null("smoothing"),
    offset = slot_or_null("offset"),
    ties.method = slot_or_null("ties.method")
  )
}

copula_fit_fields <- function(fit) {
  count <- length(fit@estimate)
  variance <- if (length(fit@var.est) == count^2) fit@var.est else NA
  list(
    estimate = stats::coef(fit),
    var.est = matrix(as.numeric(variance), count, count),
    loglik = as.numeric(fit@loglik),
    nsample = fit@nsample
  )
}

fields_fitCopula <- function(fit) {
  if (is.null(fields_Copula(fit@copula))) return(NULL)
  c(copula_fit_fields(fit), list(method = fit@method, copula = fit@copula))
}

# Whether these results carry the names of their arguments depends on the family, so none do.
copula_points <- function(u) if (is.null(dim(u))) unname(u) else unname(as.matrix(u))

copula_p <- function(u, ...) as.numeric(copula::pCopula(copula_points(u), ...))

copula_d <- function(u, ...) as.numeric(copula::dCopula(copula_points(u), ...))

copula_c <- function(u, ...) unname(copula::cCopula(copula_points(u), ...))

copula_r <- function(n, copula) matrix(copula::rCopula(n, copula), ncol = dim(copula))

copula_empirical <- function(u, X, ...) {
  as.numeric(copula::C.n(copula_points(u), copula_points(X), ...))
}

copula_lambda <- function(copula) {
  value <- copula::lambda(copula)
  if (all(is.na(value))) stop("lambda is not implemented for this copula")
  if (is.null(names(value))) c(lower = value[[1]], upper = value[[2]]) else value
}

copula_ipsi <- function(copula, u, log = FALSE) {
  value <- copula::iPsi(copula, u)
  if (log) base::log(value) else value
}

copula_loglik <- function(param = copula::getTheta(copula), u, copula, ...) {
  copula::loglikCopula(param, copula_points(u), copula, ...)
}

# Only row names that are text are kept: numbered rows are a data frame's default.
copula_pobs <- function(x, ...) {
  if (is.data.frame(x)) x <- as.matrix(x, rownames.force = is.character(attr(x, "row.names")))
  copula::pobs(x, ...)
}

copula_gof <- function(copula, x, ..., verbose = FALSE) {
  test <- copula::gofCopula(copula, copula_points(x), ..., verbose = verbose)
  structure(test[c("statistic", "parameter", "p.value")], class = "gofCopula")
}

fields_gofCopula <- function(test) lapply(unclass(test), as.numeric)

fields_mvdc <- function(law) {
  if (is.null(fields_Copula(law@copula))) return(NULL)
  list(
    copula = law@copula,
    margins = law@margins,
    paramMargins = unname(lapply(law@paramMargins, as.list)),
    marginsIdentical = law@marginsIdentical
  )
}

fields_fitMvdc <- function(fit) {
  if (!is.null(fields_mvdc(fit@mvdc))) c(copula_fit_fields(fit), list(mvdc = fit@mvdc))
}

# The package looks for a margin's functions on the search path, so those of actuar and evd are
# put there while `code` runs. The first package whose function takes the parameters is used.
copula_with_margins <- function(margins, parameters, code) {
  found <- list()
  for (j in seq_along(margins)) {
    wanted <- paste0(c("d", "p", "q"), margins[[j]])
    for (package in c("stats", "actuar", "evd")) {
      if (!requireNamespace(package, quietly = TRUE)) next
      if (!all(wanted %in% getNamespaceExports(package))) next
      functions <- sapply(wanted, getExportedValue, ns = package, simplify = FALSE)
      if (!all(names(parameters[[j]]) %in% names(formals(functions[[2]])))) next
      found[wanted] <- functions
      break
    }
  }
  attach(found, name = "copula_margins", warn.conflicts = FALSE)
  on.exit(detach("copula_margins"))
  code
}

copula_on_mvdc <- function(law, code) copula_with_margins(law@margins, law@paramMargins, code)

copula_mvdc <- function(copula, margins, paramMargins, ...) {
  if (length(margins) == 1) {
    margins <- rep(margins, dim(copula))
    paramMargins <- rep(if (is.list(paramMargins[[1]])) paramMargins else list(paramMargins), dim(copula))
  }
  if (is.matrix(paramMargins)) paramMargins <- split(paramMargins, row(paramMargins))
  parameters <- unname(lapply(paramMargins, as.list))
  copula_with_margins(margins, parameters, copula::mvdc(copula, margins, parameters, ...))
}

copula_mvdc_d <- function(x, mvdc, ...) {
  as.numeric(copula_on_mvdc(mvdc, copula::dMvdc(copula_points(x), mvdc, ...)))
}

copula_mvdc_p <- function(x, mvdc) {
  as.numeric(copula_on_mvdc(mvdc, copula::pMvdc(copula_points(x), mvdc)))
}

copula_mvdc_r <- function(n, mvdc) unname(copula_on_mvdc(mvdc, copula::rMvdc(n, mvdc)))

copula_mvdc_loglik <- function(param, x, mvdc) {
  copula_on_mvdc(mvdc, copula::loglikMvdc(param, copula_points(x), mvdc))
}

copula_mvdc_fit <- function(data, mvdc, ...) {
  copula_on_mvdc(mvdc, copula::fitMvdc(copula_points(data), mvdc, ...))
}
