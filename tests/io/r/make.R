# Writes the made-up R files in this folder: Rscript make.R
# Needs Biobase, SummarizedExperiment and Matrix.
suppressMessages({ library(Biobase); library(SummarizedExperiment); library(Matrix) })

counts <- matrix(c(1:11, NA), 4, dimnames = list(c("TP53", "EGFR", "MYC", "Größe"), c("a", "b", "c")))
samples <- data.frame(subtype = factor(c("x", NA, "y")), age = c(50, 61.5, 70), row.names = colnames(counts))
genes <- data.frame(band = c("17p", "7p", "8q", NA), row.names = rownames(counts))

saveRDS(counts, "matrix.rds")
saveRDS(counts, "ascii.rds", ascii = TRUE, compress = FALSE)
saveRDS(as(counts * 1, "CsparseMatrix"), "sparse.rds", compress = "xz")
saveRDS(cbind(samples, t(counts)), "frame.rds", compress = "bzip2")
saveRDS(data.frame(gene = rownames(counts), counts, row.names = NULL), "tibble.rds", version = 2)
saveRDS(ExpressionSet(counts, AnnotatedDataFrame(samples), AnnotatedDataFrame(genes)), "eset.rds")
assays <- list(counts = counts, twice = 2 * counts)
saveRDS(SummarizedExperiment(assays, rowData = genes, colData = samples), "experiment.rds")
ranges <- GRanges("chr1", IRanges(1:4, width = 9, names = rownames(counts)), band = genes$band)
saveRDS(SummarizedExperiment(assays, rowRanges = ranges, colData = samples), "ranged.rds")
saveRDS(structure(list(counts = counts, samples = samples, genes = genes), class = "DGEList"), "edger.rds")
study <- list(x = t(counts), subtype = samples$subtype)
helper <- function(x) x + 1
save(study, helper, file = "list.RData")
save(counts, samples, file = "two.RData")
saveRDS(letters, "letters.rds")
# R stores 4:1 and as.character() of numbers in a short form. The last column is bit64's 5e9, NA, 1, 2.
large <- structure(c(5e9, -0, 1, 2) * 2^-1074, class = "integer64")
ids <- as.character(c(100000L, 7L, 8L, 9L))
saveRDS(list2DF(list(gene_id = ids, code = as.character(c(0.1 + 0.2, NA, 1e5, 1)), a = 4:1, b = large)), "compact.rds")
