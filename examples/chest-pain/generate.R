# Writes the simulated patients.csv and visits.csv. Run it in this folder.
set.seed(2)
n <- 400
site <- rep(c("clinic", "hospital"), each = n / 2)
infarct <- rbinom(n, 1, ifelse(site == "clinic", 0.15, 0.5))
result <- function(sensitivity, specificity) ifelse(runif(n) < ifelse(infarct == 1, sensitivity, 1 - specificity), "pos", "neg")
shared <- rnorm(n)
patients <- data.frame(
  site,
  age = round(rnorm(n, 58 + 6 * infarct, 11)),
  infarct = ifelse(infarct == 1, "yes", "no"),
  troponin = round(exp(2.3 + 1.5 * infarct + (0.7 + 0.2 * infarct) * (0.6 * shared + 0.8 * rnorm(n))), 1),
  myoglobin = round(60 + 22 * infarct + 16 * (0.6 * shared + 0.8 * rnorm(n))),
  scan = findInterval(rnorm(n, 1.8 * infarct, 1 + 0.3 * infarct), c(0, 0.6, 1.2, 2)) + 1,
  rapid = result(0.85, 0.90),
  ecg = result(0.90, 0.96),
  echo = result(0.75, 0.92)
)

# The true state as a study with few angiograms would know it: where the rapid test and the ECG disagree, and in 30% of the rest.
patients$angiogram <- ifelse(patients$rapid != patients$ecg | runif(n) < 0.3, patients$infarct, "")
write.csv(patients, "patients.csv", row.names = FALSE, quote = FALSE)

patient <- rep(1:60, each = 5)
proneness <- rnorm(60)[patient]
month <- rep(3 * 0:4, 60)
heart_rate <- round(75 + 5 * rnorm(60)[patient] + rnorm(300, 0, 8))
ischaemia <- rbinom(300, 1, plogis(-0.3 + 1.2 * proneness + 0.1 * (heart_rate - 75) - 0.08 * month))
write.csv(data.frame(patient, month, heart_rate, ischaemia), "visits.csv", row.names = FALSE, quote = FALSE)
