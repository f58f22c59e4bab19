# Prints the CPU seconds of the bootstrap, the direct and the two indirect effects, and their errors.
source("benchmarks/Effects/columns.R")
library(boot)

effects <- function(data, rows) {
  drawn <- data[rows, ]
  outcome <- coef(glm(y ~ x + age + male + income + m1 + m2, binomial, drawn))
  first <- coef(lm(m1 ~ x + age + male + income, drawn))
  second <- coef(lm(m2 ~ x + age + male + income, drawn))
  c(outcome["x"], first["x"] * outcome["m1"], second["x"] * outcome["m2"])
}

set.seed(1)
seconds <- cpu_seconds(resampled <- boot(data, effects, R = 1000))
cat(seconds, sprintf("%.17g", c(resampled$t0, apply(resampled$t, 2, sd))))
