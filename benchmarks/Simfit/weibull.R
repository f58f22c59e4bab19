# One round of the joint estimator about (rho, gamma), and its answer for the observed summaries.
# Prints the CPU seconds, the two estimates and their standard errors.
arguments <- as.numeric(commandArgs(trailingOnly = TRUE))
centre <- arguments[1:2]
spacing <- arguments[3]
runs <- arguments[4]
observed <- arguments[5:7]
signs <- cbind(c(1, -1, 1, -1), c(1, 1, -1, -1))

summaries <- function(rho, gamma) {
  x <- rweibull(100, gamma, rho)
  roots <- sqrt(x)
  c(sum(x), sum(roots), sum(x * roots)) / 100
}

set.seed(1)
used <- system.time({
  points <- lapply(1:4, function(i) centre + spacing * signs[i, ])
  simulated <- lapply(points, function(point) replicate(runs, summaries(point[1], point[2])))
  means <- sapply(simulated, rowMeans)
  sigma <- Reduce(`+`, lapply(simulated, function(rows) cov(t(rows)))) / 4
  slopes <- means %*% signs / (4 * spacing)
  covariance <- solve(t(slopes) %*% solve(sigma, slopes))
  estimates <- centre + covariance %*% t(slopes) %*% solve(sigma, observed - rowMeans(means))
})
cat(used[["user.self"]] + used[["sys.self"]], estimates, sqrt(diag(covariance)))
