# The model of Joseph et al. (1995), in its quicker form: one multinomial, with no latent state for each subject.
# Writes the draws as doubles, by term and then by chain, and prints the CPU seconds.
suppressMessages(library(rjags))
arguments <- commandArgs(trailingOnly = TRUE)
sizes <- as.integer(arguments[2:4])
model <- "model {
  y[1:4] ~ dmulti(cell, 162)
  for (a in 0:1) { for (b in 0:1) {
    cell[1 + 2 * a + b] <- p * ifelse(a, se1, 1 - se1) * ifelse(b, se2, 1 - se2) +
      (1 - p) * ifelse(a, 1 - sp1, sp1) * ifelse(b, 1 - sp2, sp2)
  } }
  p ~ dbeta(1, 1)
  se1 ~ dbeta(4.44, 13.31)
  sp1 ~ dbeta(71.25, 3.75)
  se2 ~ dbeta(21.96, 5.49)
  sp2 ~ dbeta(4.1, 1.76)
}"
terms <- c("p", "se1", "sp1", "se2", "sp2")
seeds <- lapply(seq_len(sizes[1]), function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
used <- system.time({
  sampler <- jags.model(textConnection(model), list(y = c(35, 87, 2, 38)), seeds, n.chains = sizes[1], n.adapt = sizes[2], quiet = TRUE)
  draws <- jags.samples(sampler, terms, sizes[3], progress.bar = "none")
})
writeBin(unlist(lapply(draws[terms], as.vector), use.names = FALSE), arguments[1])
cat(used[["user.self"]] + used[["sys.self"]])
