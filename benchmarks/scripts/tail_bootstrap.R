# Resample the losses, refit the tail above a threshold, and see how much its shape varies.
library(evd)
set.seed(7)
losses <- rgpd(5000, 0, 2, 0.4)
shapes <- numeric(1500)
for (i in 1:1500) shapes[i] <- fpot(sample(losses, replace = TRUE), 3)$estimate["shape"]
cat(mean(shapes), sd(shapes), "\n")
