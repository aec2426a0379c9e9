# Fit a Burr distribution to each of 200 books with a deductible and a limit, by a likelihood of our own.
library(actuar)
set.seed(2)
minima <- numeric(200)
for (book in 1:200) {
  losses <- rburr(1500, 2, 1.5, scale = 1000)
  paid <- losses[losses > 100 & losses < 5000]
  capped <- sum(losses >= 5000)
  minus_loglik <- function(logs) {
    p <- exp(logs)
    tails <- pburr(c(100, 5000), p[1], p[2], scale = p[3], lower.tail = FALSE, log.p = TRUE)
    (length(paid) + capped) * tails[1] - capped * tails[2] -
      sum(dburr(paid, p[1], p[2], scale = p[3], log = TRUE))
  }
  minima[book] <- optim(log(c(1, 1, 500)), minus_loglik)$value
}
cat(mean(minima), max(minima), "\n")
