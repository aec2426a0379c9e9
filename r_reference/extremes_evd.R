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

fields_profile.evd <- function(profile) {
  list(traces = lapply(profile, as.data.frame), deviance = attr(profile, "deviance"),
       xmin = attr(profile, "xmin"), xmax = attr(profile, "xmax"))
}

evd_vcov <- function(object) evd_fields(object, NULL)$var.cov

evd_profile <- function(...) {
  utils::capture.output(trace <- stats::profile(...))
  trace
}

# anova finds its models by the names under which they were passed.
evd_anova <- function(..., half = FALSE) {
  models <- list(...)
  labels <- paste0("M", seq_along(models))
  scope <- list2env(stats::setNames(models, labels))
  do.call(stats::anova, c(lapply(labels, as.name), half = half), envir = scope)
}

# Marks the list, so that a cluster of one value stays a vector, and no cluster an empty dict.
evd_clusters <- function(...) {
  found <- evd_undrawn("clusters")(...)
  if (is.list(found)) structure(list(clusters = found), class = "evd_clusters") else found
}

fields_evd_clusters <- function(found) unclass(found)

# A plot's numbers, with nothing drawn.
evd_undrawn <- function(name) {
  function(...) {
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    getExportedValue("evd", name)(...)
  }
}

evd_mrlplot <- evd_undrawn("mrlplot")
evd_tcplot <- evd_undrawn("tcplot")
evd_exiplot <- evd_undrawn("exiplot")
evd_pp <- function(...) lapply(evd_undrawn("pp")(..., ci = FALSE), as.vector)
evd_qq <- function(...) lapply(evd_undrawn("qq")(..., ci = FALSE), as.vector)
evd_rl <- function(...) lapply(evd_undrawn("rl")(..., ci = FALSE), as.vector)
evd_dens <- function(...) lapply(evd_undrawn("dens")(...), as.vector)
