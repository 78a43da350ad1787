from .annotated import cluster_anndata
from .association import agreement, associate, compare_mutations, describe_adjustment
from .enrichment import find_enrichment, rank_gene_sets
from .markers import (
    category_frequencies,
    cluster_effects,
    cluster_similarity,
    find_markers,
    variance_explained,
)
from .quality import check_samples
from .replication import Centroids, Scale, assess_replication, find_centroids, learn_scale
from .separation import cloud_test, gap_test, measure_separation
from .signature import Signature, find_signature
from .stability import Resolutions, Stability, assess_stability, compare_resolutions
from .survival import AdjustedSurvival, PooledSurvival, Survival, compare_survival, pool_survival
from .typicality import Calibration, Typicality, calibrate, learn_typicality

__all__ = [
    "AdjustedSurvival",
    "Calibration",
    "Centroids",
    "PooledSurvival",
    "Resolutions",
    "Scale",
    "Signature",
    "Stability",
    "Survival",
    "Typicality",
    "agreement",
    "assess_replication",
    "assess_stability",
    "associate",
    "calibrate",
    "category_frequencies",
    "check_samples",
    "cloud_test",
    "cluster_anndata",
    "cluster_effects",
    "cluster_similarity",
    "compare_mutations",
    "compare_resolutions",
    "compare_survival",
    "describe_adjustment",
    "find_centroids",
    "find_enrichment",
    "find_markers",
    "find_signature",
    "gap_test",
    "learn_scale",
    "learn_typicality",
    "measure_separation",
    "pool_survival",
    "rank_gene_sets",
    "variance_explained",
]
