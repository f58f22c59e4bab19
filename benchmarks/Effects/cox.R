# Prints the median CPU seconds of three fits, the coefficients and their errors.
source("benchmarks/Effects/columns.R")
library(survival)

seconds <- numeric(3)
for (run in 1:3) seconds[run] <- cpu_seconds(fit <- coxph(Surv(time, died) ~ ., data))
cat(median(seconds), sprintf("%.17g", c(coef(fit), sqrt(diag(vcov(fit))))))
