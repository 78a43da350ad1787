"""Every number that can change what `AutoVBVarSel` finds, each with its reason.

docs/auto.md says which data shaped them.
"""

# Reading the data

# Fewer show neither a common unit nor a sample's level.
MIN_VARIABLES = 20
# Of the top decile of standard deviations to their median. Logged omics stay well below it.
MAX_SD_RATIO = 10.0
# Of each layer, for distances. Most subtypes move a few variables far, and further ones mostly add
# the technical factors that move all of them a little.
LEADING_VARIABLES = 300
# Of an omics layer, in which gaps are looked for and tested: some subtypes move many a little.
SEARCHED_VARIABLES = 1500
# Standard deviations, beyond which a deviation adds little to a profile: no one value decides it.
SATURATION = 2.0
# Fitted by their ranks, or compared in pairs. This bounds time and memory.
MAX_VARIABLES = 5000
# Enough to estimate a distribution or a correlation, where the cost would grow faster than N.
ENOUGH_SAMPLES = 1000
# Fewer can show neither a cloud nor an agreement between layers.
MIN_SAMPLES = 8
# Components that a few clusters or factors may take. Correlation beyond them is "throughout".
LEADING_COMPONENTS = 8
# The share of excess correlation that heavy tails alone can leave, however large the data.
EXCESS_CORRELATION = 0.02
# Standard errors. Sums of squared correlations are as skewed as a chi-square: this is p = 0.002.
BEYOND_CHANCE = 6.0
# The correlation between two layers' similarities at which they outvote a third.
CLOSE_AGREEMENT = 0.2

# Step 1: proposals

# Numbers of principal components in which two Gaussians are fitted. With few, chance makes no gap;
# with many, a subtype that explains little variance is among them.
SPLIT_COMPONENTS = (5, 12, 30)
# With fewer samples for each component, any cohort can be cut cleanly.
SAMPLES_PER_COMPONENT = 6
# Each k-means cluster, against the rest, is a start for the two Gaussians.
START_CLUSTERS = (2, 3, 4, 6, 8)
# Of EM. The independent components that give it further starts get half as many.
SPLIT_ITERATIONS = 18
# Splits that differ in less than this share of the smaller side are the same split.
SAME_SPLIT = 0.2
# The likeliest splits that are tested in the whole cohort. Within a cluster, half as many are.
TESTED_SPLITS = 12
# Of a cluster, that the two Gaussians are fitted to. One in 200 is then still ten samples.
SPLIT_SAMPLES = 2000
# Starts x samples for one k-means. Small cohorts have the most local optima, and get most starts.
STARTED_SAMPLES = 2000
# Of the samples that want to move in one pass. If all did, pairs could swap places for ever.
MOVING_SHARE = 0.6
# Standard errors that a loading, or a difference of means, needs to count at all.
SPARSE_THRESHOLD = 2.0
# Of an iteration that only has to point the way: a trial split, or a principal component.
TRIAL_ITERATIONS = 6
# The search sees at most this many, and the mixture is then fitted to all.
SEARCH_SAMPLES = 10_000

# Step 2: gaps

# The usual level of a test.
LEVEL = 0.05
# For the search, which tests many splits. A handful of samples could not reach it, and keep LEVEL.
SEARCH_LEVEL = 0.02
# A sample is placed on a direction that the other folds fitted, so that it cannot make its own gap.
FOLDS = 5
# Of that direction: as many as a published signature has.
DIRECTION_VARIABLES = 50
# Of each cluster, that the search fits a direction to. More would hardly turn it.
DIRECTION_SAMPLES = 200
# Share of the median variance added to each, or a variable at its detection limit would decide.
VARIANCE_FLOOR = 0.2
# Of the searched variables. A split on fewer is likely to be sex, which a dozen genes mark.
NARROW_SHARE = 0.01
# Windows from one cluster's median to the other's. Narrower ones hold too few samples.
WINDOWS = 3

# Step 3: the mixture

# Scores have mean 0 and variance 1, so one Normal-Gamma prior with m0 = 0 suits all data. It puts
# a cluster's variance near 0.6, and its mean within about one standard deviation of 0.
BETA0 = 0.5
A0 = 5.0
B0 = 3.0
# From tails as heavy as still have a variance, to as good as Gaussian.
DEGREES_OF_FREEDOM = (3.0, 5.0, 8.0, 12.0, 20.0, 40.0, 100.0, 1000.0)
# An iteration has converged once it gains less than this for each sample.
TOLERANCE = 1e-3
MAX_ITERATIONS = 40
# Partitions beyond the chosen one. A split can pay only at the next, so one is too few.
FINER_PARTITIONS = 4

# Covariates

# Of estimating their effects and the clusters in turn. Each round costs a search.
ADJUSTMENT_ROUNDS = 4
# On the clusters' means, so that what a cluster and a batch share entirely is the batch's.
CLUSTER_PENALTY = 0.5

# The test for "no clusters"

# Later components hardly change a sample's length.
ROTATED_COMPONENTS = 30
# Numbers of components in which k-means runs, for few clusters and for many.
TESTED_COMPONENTS = (1, 3, 10)
# More clusters show as a good division into this many.
TESTED_CLUSTERS = 5
