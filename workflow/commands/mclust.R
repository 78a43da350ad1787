# The worked example of a method in another language: mclust's diagonal families, chosen by BIC.
# Usage: Rscript mclust.R DATA SEED LABELS SELECTED MAX_CLUSTERS
suppressPackageStartupMessages(library(mclust))

arguments <- commandArgs(trailingOnly = TRUE)
x <- as.matrix(read.csv(arguments[1], header = FALSE))
set.seed(as.integer(arguments[2]))

model <- Mclust(
  x,
  G = seq_len(as.integer(arguments[5])),
  modelNames = c("EII", "VII", "EEI", "VEI", "EVI", "VVI"),
  verbose = FALSE
)
if (is.null(model)) stop("mclust found no model that it could fit")

writeLines(as.character(model$classification), arguments[3])
writeLines(rep("1", ncol(x)), arguments[4]) # mclust keeps every variable
