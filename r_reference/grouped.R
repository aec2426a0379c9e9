# Grouped data: the fields of actuar's results, and adapters for calls that deparse or draw.

fields_grouped.data <- function(x) {
  label <- names(x)[1]
  list(
    boundaries = x[, 1],
    frequencies = data.frame(unclass(x)[-1], check.names = FALSE),
    label = if (nzchar(trimws(label))) label else "Group",
    right = startsWith(trimws(as.character(unclass(x)[[1]][1])), "(")
  )
}

fields_ogive <- function(f) list(knots = stats::knots(f), shares = diff(f(stats::knots(f))))

fields_elev <- function(f) {
  counts <- get0("nj", environment(f), inherits = FALSE)
  list(knots = stats::knots(f), shares = if (!is.null(counts)) counts / sum(counts))
}

fields_histogram <- function(h) unclass(h)[c("breaks", "counts", "density", "mids", "equidist")]

fields_mde <- function(fit) unclass(fit)

# R would name an unnamed vector after its source text.
grouped_make <- function(...) {
  given <- list(...)
  labels <- if (is.null(names(given))) character(length(given)) else names(given)
  labels[!nzchar(labels)] <- paste0("V", seq_len(sum(!nzchar(labels))))
  do.call(actuar::grouped.data, stats::setNames(given, labels))
}

grouped_ogive <- function(x, ...) do.call(actuar::ogive, list(quote(x), ...))

grouped_hist <- function(x, ...) graphics::hist(x, ..., plot = FALSE)
