# pROC's interval for the area, from a file of doubles: the markers, and then the states. With 0 replicates it is DeLong's.
# Prints the CPU seconds of the analysis, the area and its limits.
arguments <- commandArgs(trailingOnly = TRUE)
columns <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8), ncol = 2)
replicates <- as.integer(arguments[2])
suppressMessages(library(pROC))
set.seed(1)
used <- system.time({
  curve <- roc(columns[, 2], columns[, 1], levels = c(0, 1), direction = "<")
  limits <- if (replicates > 0) ci.auc(curve, method = "bootstrap", boot.n = replicates, progress = "none") else ci.auc(curve)
})
cat(used[["user.self"]] + used[["sys.self"]], sprintf("%.12f", c(curve$auc, limits[1], limits[3])))
