"""Every number that can change what `AutoVBVarSel` finds, each with its reason.

docs/auto.md says which data shaped them.
"""

# Encoding the data

# With fewer variables, neither a shared unit nor a sample's overall level can be detected.
MIN_VARIABLES = 20
# The largest ratio of the top decile of standard deviations to their median that still suggests a
# shared unit. Logged omics data stay well below it.
MAX_SD_RATIO = 10.0
# The variables of each layer that distances use. Most subtypes shift a few variables a lot, and
# further variables mostly add the technical factors that shift all of them a little.
LEADING_VARIABLES = 300
# The variables of an omics layer that are searched for gaps: some subtypes shift many a little.
SEARCHED_VARIABLES = 1500
# A profile's values level off at this many standard deviations, so that no one value dominates.
SATURATION = 2.0
# The most variables that are fitted by their ranks, or correlated in pairs. Bounds time and memory.
MAX_VARIABLES = 5000
# Enough to estimate a distribution or a correlation, where the cost would grow faster than N.
ENOUGH_SAMPLES = 1000
# With fewer samples, neither "no clusters" nor the agreement between layers can be tested.
MIN_SAMPLES = 8
# The principal components that a few clusters or factors may account for. Data that are still
# correlated without them count as "correlated throughout".
LEADING_COMPONENTS = 8
# The share of excess correlation that heavy tails alone can leave, however large the data.
EXCESS_CORRELATION = 0.02
# In standard errors. Sums of squared correlations are as skewed as a chi-square: this is p = 0.002.
BEYOND_CHANCE = 6.0
# If two layers' similarities correlate this much, a layer that disagrees with them loses weight.
CLOSE_AGREEMENT = 0.2

# Step 1: proposals

# Numbers of principal components in which two Gaussians are fitted. Few components rarely show a
# gap by chance, and many include a subtype that explains little variance.
SPLIT_COMPONENTS = (5, 12, 30)
# With fewer samples for each component, any cohort can be cut cleanly.
SAMPLES_PER_COMPONENT = 6
# Each k-means cluster, against the rest, is a start for the two Gaussians.
START_CLUSTERS = (2, 3, 4, 6, 8)
# Iterations of EM. FastICA, which gives it further starts, gets half as many.
SPLIT_ITERATIONS = 18
# Splits that differ in less than this share of the smaller side are the same split.
SAME_SPLIT = 0.2
# How many of the likeliest splits are tested in the whole cohort. Within a cluster, half as many.
TESTED_SPLITS = 12
# The most samples that the two Gaussians are fitted to. A subtype of 1 in 200 still has ten.
SPLIT_SAMPLES = 2000
# Starts x samples for one k-means. Small cohorts have the most local optima, and get most starts.
STARTED_SAMPLES = 2000
# The share of misplaced samples that k-means moves in one pass. If all moved, pairs could swap
# places for ever.
MOVING_SHARE = 0.6
# Standard errors that a loading, or a difference of means, needs to count at all.
SPARSE_THRESHOLD = 2.0
# Iterations where a rough answer is enough: a trial split, or a principal component.
TRIAL_ITERATIONS = 6
# The search uses at most this many samples, and the mixture is then fitted to all.
SEARCH_SAMPLES = 10_000

# Step 2: gaps

# The usual level of a test.
LEVEL = 0.05
# The level in the search, which tests many splits. Tiny clusters cannot reach it, and keep LEVEL.
SEARCH_LEVEL = 0.02
# A sample is projected on a direction fitted to the other folds, so that overfitting makes no gap.
FOLDS = 5
# The variables of that direction: as many as a published signature has.
DIRECTION_VARIABLES = 50
# The samples of each cluster that the search fits a direction to. More would hardly change it.
DIRECTION_SAMPLES = 200
# This share of the median variance is added to each variance. Otherwise a variable at its detection
# limit would dominate.
VARIANCE_FLOOR = 0.2
# A split on less than this share of the searched variables is likely to be sex (a dozen genes).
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
# Partitions fitted beyond the chosen one. One is too few: the bound may rise only after two splits.
FINER_PARTITIONS = 4

# Covariates

# Rounds of estimating their effects and the clusters in turn. Each round costs a search.
ADJUSTMENT_ROUNDS = 4
# A ridge penalty on the clusters' means. Where a cluster and a batch coincide, their shift is then
# attributed to the batch.
CLUSTER_PENALTY = 0.5

# The test for "no clusters"

# Later components hardly change a sample's length.
ROTATED_COMPONENTS = 30
# Numbers of components in which k-means runs, for few clusters and for many.
TESTED_COMPONENTS = (1, 3, 10)
# The largest K of k-means. Data with more clusters also divide well into this many.
TESTED_CLUSTERS = 5
