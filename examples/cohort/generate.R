# Writes the invented data of docs/survival.md into the current folder: Rscript generate.R
# No real person or population stands behind any row.
set.seed(1)

# A Gompertz population whose mortality falls by 1.5% a year, in five-year bands.
population_rate <- function(age, year, sex) {
  ifelse(sex == "male", 1.5, 1) * exp(-10.6 + 0.095 * (5 * floor(age / 5) + 2.5) - 0.015 * (5 * floor(year / 5) - 2000))
}
rates <- expand.grid(age = seq(40, 100, 5), year = seq(2000, 2020, 5), sex = c("female", "male"))
rates$rate <- signif(with(rates, population_rate(age, year, sex)), 4)
write.csv(rates, "life-table.csv", row.names = FALSE, quote = FALSE)

# Patients followed from diagnosis to the end of 2020. Their disease adds a hazard that fades over the years.
excess_rate <- function(years, stage) ifelse(stage == "advanced", 0.3, 0.06) * exp(-years / 3) + 0.01
follow <- function(id) {
  age <- round(runif(1, 50, 80), 1)
  year <- round(runif(1, 2000, 2015), 2)
  sex <- sample(c("female", "male"), 1)
  stage <- sample(c("early", "advanced"), 1)
  years <- seq_len(floor(365.25 * (2021 - year))) / 365.25
  hazard <- population_rate(pmin(age + years, 100), year + years, sex) + excess_rate(years, stage)
  death <- which(cumsum(hazard) / 365.25 > rexp(1))[1]

  # The registry opened in 2005, and never knew of those who had died by then.
  entry <- max(0, round(365.25 * (2005 - year)))
  days <- if (is.na(death)) length(years) else death
  if (days > entry) data.frame(age, year, sex, stage, entry, days, died = as.integer(!is.na(death)))
}
write.csv(do.call(rbind, lapply(1:700, follow)), "patients.csv", row.names = FALSE, quote = FALSE)

# A small trial with a visit about every six months, so that a relapse is known only to lie between two.
visit <- function(id) {
  visits <- c(0, round(seq(6, 6 * sample(3:6, 1), 6) + sample(-1:1, 1)))
  seen <- findInterval(rweibull(1, 1.5, 24), visits)
  data.frame(last_free = visits[seen], first_seen = visits[seen + 1])
}
write.csv(do.call(rbind, lapply(1:40, visit)), "visits.csv", row.names = FALSE, quote = FALSE, na = "")
