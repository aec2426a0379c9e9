# evd's objects as plain lists.

evd_fields <- function(fit, extra) {
  shared <- c("estimate", "std.err", "fixed", "param", "deviance", "corr", "var.cov",
              "convergence", "counts", "message", "data")
  fields <- lapply(stats::setNames(nm = c(shared, extra)), function(name) fit[[name]])
  labels <- names(fit$estimate)
  if (!is.null(fields$var.cov)) dimnames(fields$var.cov) <- list(labels, labels)
  if (is.null(fields$param)) fields$param <- fit$estimate
  fields$counts[is.na(fields$counts)] <- 0L
  plain <- intersect(c("data", "tdata", "exceedances", "threshold", "scale", "loc"), names(fields))
  fields[plain] <- lapply(fields[plain], as.vector)
  fields
}

fields_pot <- function(fit) {
  evd_fields(fit, c("threshold", "cmax", "r", "ulow", "rlow", "npp", "nhigh", "nat", "pat",
                    "extind", "exceedances", "mper", "scale"))
}

fields_gev <- function(fit) evd_fields(fit, c("tdata", "nsloc", "n", "prob", "loc"))

fields_gumbelx <- function(fit) evd_fields(fit, c("nsloc1", "nsloc2", "n"))

fields_extreme <- function(fit) evd_fields(fit, "n")
