# Two normal classes in a file of doubles. Prints the CPU seconds, the iterations, the log-likelihood, the prevalence and the means.
suppressMessages(library(flexmix))
path <- commandArgs(trailingOnly = TRUE)[1]
rows <- data.frame(x = readBin(path, "double", file.size(path) / 8))

# From its own random start both classes are alike, and it stops at that saddle. A split at the median spares it this.
halves <- 1 + (rows$x > median(rows$x))
used <- system.time(fit <- flexmix(x ~ 1, data = rows, cluster = halves))
means <- parameters(fit)[1, ]
cat(sprintf("%.6f", c(used[["user.self"]] + used[["sys.self"]], fit@iter, fit@logLik, prior(fit)[which.max(means)], sort(means))))
