# actuar::coverage, with its terms kept on the result so that they can be compared.

coverage_function <- function(pdf, cdf, deductible = 0, franchise = FALSE, limit = Inf,
                              coinsurance = 1, inflation = 0, per.loss = FALSE) {
  find <- function(f) if (is.character(f)) get(f, asNamespace("actuar"), mode = "function") else f
  terms <- list(deductible = deductible, franchise = franchise, limit = limit,
                coinsurance = coinsurance, inflation = inflation, per.loss = per.loss)
  # actuar wants the functions by name, and looks them up wherever its result is called.
  scope <- new.env(parent = asNamespace("actuar"))
  if (!missing(pdf)) scope$given_pdf <- find(pdf)
  if (!missing(cdf)) scope$given_cdf <- find(cdf)
  given <- list(pdf = "given_pdf", cdf = "given_cdf")[c(!missing(pdf), !missing(cdf))]
  # While it builds the result, it looks on the search path instead.
  attach(scope, name = "pyactuar_coverage", warn.conflicts = FALSE)
  on.exit(detach("pyactuar_coverage"))
  payment <- do.call(actuar::coverage, c(given, terms), envir = scope)
  result <- function() do.call(payment, mget(names(match.call())[-1]), envir = scope)
  formals(result) <- formals(payment)
  structure(result, class = c("coverage", "function"), terms = terms)
}

fields_coverage <- function(f) attr(f, "terms")

coverage_call <- function(.payment, x, ...) .payment(x, ...)
