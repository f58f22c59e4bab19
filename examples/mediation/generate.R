# Writes cohort.csv. No row is a real person. Run it in this folder: Rscript generate.R
set.seed(4)
n <- 800
age <- round(runif(n, 50, 75))
region <- sample(c("north", "centre", "south"), n, replace = TRUE)
smoker <- rbinom(n, 1, plogis(-0.5 - 0.03 * (age - 60)))
pressure <- round(130 + 8 * smoker + 0.5 * (age - 60) + rnorm(n, sd = 14))
log_crp <- round(0.5 + 0.4 * smoker + 0.015 * (pressure - 130) + rnorm(n, sd = 0.8), 2)

# The true effects of smoking are 0.4 directly, 0.16 through pressure, 0.2 through log_crp and 0.06 through both.
risk <- 0.4 * smoker + 0.02 * (pressure - 130) + 0.5 * (log_crp - 0.5) + 0.06 * (age - 60)
death <- rexp(n, 0.02 * exp(risk))
end <- runif(n, 10, 15)
disability <- findInterval(risk + rlogis(n), c(0.5, 2))

cohort <- data.frame(
  smoker = ifelse(smoker == 1, "yes", "no"), age, region, pressure, log_crp, disability,
  dead_by_10 = as.integer(death <= 10), years = ceiling(100 * pmin(death, end)) / 100, died = as.integer(death <= end))
write.csv(cohort, "cohort.csv", row.names = FALSE, quote = FALSE)
