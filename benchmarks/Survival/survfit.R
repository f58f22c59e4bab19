# The curve of times and events stored as doubles. Prints the CPU seconds, the number of rows and the mean of five columns.
library(survival)
path <- commandArgs(trailingOnly = TRUE)[1]
rows <- matrix(readBin(path, "double", file.size(path) / 8), ncol = 2)
time <- rows[, 1]
event <- rows[, 2]

runs <- numeric(3)
for (run in 1:3) runs[run] <- sum(system.time(fit <- survfit(Surv(time, event) ~ 1, conf.type = "log-log"))[1:2])

# Before the first event R gives no limits, and nathist gives 1.
limit <- function(x) ifelse(fit$surv == 1, 1, x)
cat(median(runs), length(fit$time), sprintf("%.17g", with(fit, sapply(list(surv, limit(lower), limit(upper), cumhaz, std.chaz), mean))))
