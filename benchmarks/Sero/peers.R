# Arguments: the task, a file whose rows are the ages, the numbers tested and each survey's positives, and any starting values.
# Prints a line of CPU seconds, and a line of answers.
arguments <- commandArgs(trailingOnly = TRUE)
rows <- unname(as.matrix(read.table(arguments[2])))
age <- rows[1, ]
tested <- rows[2, ]
cpu <- function(used) used[["user.self"]] + used[["sys.self"]]

if (arguments[1] == "powers") {
  powers <- (-20:30) / 10
  power <- function(p) if (p == 0) log(age) else age^p
  family <- binomial()
  share <- rows[3, ] / tested
  answers <- numeric(length(powers) * (length(powers) + 1) / 2)
  done <- 0
  seconds <- cpu(system.time(for (first in powers) for (second in powers[powers >= first]) {
    design <- cbind(1, power(first), if (first == second) power(first) * log(age) else power(second))
    done <- done + 1
    answers[done] <- glm.fit(design, share, weights = tested, family = family)$deviance
  }))
} else {
  start <- as.numeric(arguments[3:5])
  loss <- function(b, positive) {
    x <- b[2] * age
    decay <- exp(-x)
    cumulative <- b[1] * (1 - (1 + x) * decay) / b[2]^2 + b[3] * (age - (1 - decay) / b[2])
    -sum(positive * log(-expm1(-cumulative)) - (tested - positive) * cumulative)
  }
  gradient <- function(b, positive) {
    x <- b[2] * age
    decay <- exp(-x)
    by_b1 <- (1 - (1 + x) * decay) / b[2]^2
    by_b3 <- age - (1 - decay) / b[2]
    by_b2 <- b[1] * (age^2 * decay - 2 * by_b1) / b[2] + b[3] * by_b1
    score <- positive / expm1(b[1] * by_b1 + b[3] * by_b3) - (tested - positive)
    -c(sum(score * by_b1), sum(score * by_b2), sum(score * by_b3))
  }
  fit_all <- function(slope) apply(rows[-(1:2), ], 1, function(positive) {
    -optim(start, loss, slope, positive = positive, method = "L-BFGS-B", lower = c(1e-6, 1e-6, 0), control = list(parscale = start))$value
  })
  seconds <- c(cpu(system.time(answers <- fit_all(NULL))), cpu(system.time(fit_all(gradient))))
}

cat(seconds, "\n")
cat(sprintf("%.10f", answers), "\n")
