# Writes the simulated cows.csv and visits.csv. Run it in this folder.
set.seed(3)
prevalence <- c(ash = 0.1, birch = 0.2, cedar = 0.3, elm = 0.4, fir = 0.5, oak = 0.6)
herd <- rep(names(prevalence), each = 150)
n <- length(herd)
infected <- rbinom(n, 1, prevalence[herd])
test <- function(state, sensitivity, specificity) rbinom(length(state), 1, ifelse(state == 1, sensitivity, 1 - specificity))
antibody <- rnorm(n, 1 + 1.2 * infected, 0.3 + 0.2 * infected)
cows <- data.frame(
  herd,
  culture = test(infected, 0.6, 0.98),
  pcr = test(infected, 0.8, 0.95),
  skin = test(infected, 0.75, 0.9),
  milk = test(infected, 0.7, 0.93),
  lesions = findInterval(rnorm(n, 1.6 * infected), c(0.3, 1, 1.8)),
  antibody = round(antibody, 2),
  interferon = round(rnorm(n, 20 + 9 * infected + 4 * (antibody - 1 - 1.2 * infected), 5), 1),
  colonies = infected * rpois(n, 2.5)
)
write.csv(cows, "cows.csv", row.names = FALSE, quote = FALSE)

# Another 1,200 cows have one test each year, and miss one later visit in ten. Infection is for life.
onset <- sample(1:5, 1200, replace = TRUE, prob = c(0.15, 0.08, 0.1, 0.12, 0.55))
visits <- sapply(1:4, function(year) ifelse(year > 1 & runif(1200) < 0.1, NA, test(onset <= year, 0.85, 0.95)))
patterns <- table(apply(visits, 1, paste, collapse = ","))
writeLines(c("year1,year2,year3,year4,cows", paste0(gsub("NA", "", names(patterns)), ",", patterns)), "visits.csv")
