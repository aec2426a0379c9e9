# Fitting: the fields of R's results, and references for the native estimators and tests.

fields_fitdistr <- function(fit) {
  list(estimate = fit$estimate, vcov = unname(fit$vcov), loglik = fit$loglik, n = fit$n)
}
