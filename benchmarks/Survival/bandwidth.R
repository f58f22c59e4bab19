# The cross-validation score of 50 bandwidths, for times and events stored as doubles. Prints the CPU seconds and the scores.
path <- commandArgs(trailingOnly = TRUE)[1]
rows <- matrix(readBin(path, "double", file.size(path) / 8), ncol = 2)
fit <- survival::survfit(survival::Surv(rows[, 1], rows[, 2]) ~ 1)
times <- fit$time[fit$n.event > 0]
jumps <- (fit$n.event / fit$n.risk)[fit$n.event > 0]
last <- max(times)

# The Epanechnikov boundary weights of all event times at t.
weights <- function(t, b) {
  ends <- c(max(-1, (t - last) / b), min(1, t / b))
  moment <- function(r) 0.75 * diff(ends^(r + 1) / (r + 1) - ends^(r + 3) / (r + 3))
  m <- c(moment(0), moment(1), moment(2))
  x <- (t - times) / b
  pmax(0, 1 - x^2) * (m[3] - m[2] * x) * (0.75 / (m[1] * m[3] - m[2]^2) / b)
}

score <- function(b) {
  squares <- vapply(seq(0, last, length.out = 401), function(t) sum(weights(t, b) * jumps), 0)^2
  others <- vapply(seq_along(times), function(i) {
    terms <- weights(times[i], b) * jumps
    sum(terms) - terms[i]
  }, 0)
  (sum(squares) - (squares[1] + squares[401]) / 2) * last / 400 - 2 * sum(others * jumps)
}

used <- system.time(scores <- vapply(last / 100 * 50^(0:49 / 49), score, 0))
cat(sum(used[1:2]), sprintf("%.17g", scores))
