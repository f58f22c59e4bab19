# Writes the invented counts and their reference table into the current folder: Rscript generate.R
set.seed(1)
n <- 100

simulate <- function(model, mean) if (model == "poisson") rpois(n, mean) else rnbinom(n, size = 3, mu = mean)
summarise <- function(x) data.frame(average = mean(x), variance = round(var(x), 3), zeros = mean(x == 0), largest = max(x))

visits <- simulate("overdispersed", 2)
write.csv(data.frame(visits), "visits.csv", row.names = FALSE)
write.csv(data.frame(visits = simulate("poisson", 2)), "poisson.csv", row.names = FALSE)
write.csv(summarise(visits), "observed.csv", row.names = FALSE)

prior <- data.frame(model = rep(c("poisson", "overdispersed"), 1500), mean = round(runif(3000, 0.5, 5), 3))
summaries <- do.call(rbind, Map(function(model, mean) summarise(simulate(model, mean)), prior$model, prior$mean))
write.csv(cbind(prior, summaries), gzfile("reference.csv.gz"), row.names = FALSE, quote = FALSE)
