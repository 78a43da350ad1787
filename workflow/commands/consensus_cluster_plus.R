# Bioconductor's ConsensusClusterPlus as subtyping studies often run it: variables centred on their
# medians, Pearson distance, PAM. The package leaves K to the eye, so PAC chooses it here.
# Usage: Rscript consensus_cluster_plus.R DATA SEED LABELS MAX_CLUSTERS RESAMPLES
suppressPackageStartupMessages(library(ConsensusClusterPlus))

arguments <- commandArgs(trailingOnly = TRUE)
x <- t(as.matrix(read.csv(arguments[1], header = FALSE, colClasses = "numeric")))
x <- x - apply(x, 1, median)
largest <- min(as.integer(arguments[4]), floor(0.8 * ncol(x)) - 1)

pdf(NULL) # it always draws
runs <- suppressMessages(ConsensusClusterPlus(
  x,
  maxK = largest,
  reps = as.integer(arguments[5]),
  pItem = 0.8,
  clusterAlg = "pam",
  distance = "pearson",
  seed = as.integer(arguments[2])
))[-1]

ambiguous <- sapply(runs, function(run) {
  pairs <- run$consensusMatrix[lower.tri(run$consensusMatrix)]
  mean(pairs > 0.1 & pairs <= 0.9)
})
writeLines(as.character(runs[[which.min(ambiguous)]]$consensusClass), arguments[3])
