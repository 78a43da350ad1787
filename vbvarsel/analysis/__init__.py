"""What is learnt from a fit, on arrays and data frames. Nothing here reads or writes a file."""

from typing import TYPE_CHECKING

from vbvarsel.lazy import lazy_names

if TYPE_CHECKING:
    from vbvarsel.analysis.annotated import cluster_anndata
    from vbvarsel.analysis.association import agreement, associate
    from vbvarsel.analysis.batches import describe_adjustment
    from vbvarsel.analysis.confidence import Calibration, calibrate
    from vbvarsel.analysis.enrichment import find_enrichment, rank_gene_sets
    from vbvarsel.analysis.markers import (
        category_frequencies,
        cluster_effects,
        cluster_similarity,
        find_markers,
        variance_explained,
    )
    from vbvarsel.analysis.mutations import compare_mutations
    from vbvarsel.analysis.pooled import PooledSurvival, pool_survival
    from vbvarsel.analysis.quality import check_samples
    from vbvarsel.analysis.replication import (
        Centroids,
        Scale,
        assess_replication,
        find_centroids,
        learn_scale,
    )
    from vbvarsel.analysis.resolutions import Resolutions, compare_resolutions
    from vbvarsel.analysis.separation import gap_test, measure_separation
    from vbvarsel.analysis.signature import Signature, find_signature
    from vbvarsel.analysis.significance import cloud_test
    from vbvarsel.analysis.stability import Stability, assess_stability
    from vbvarsel.analysis.survival import AdjustedSurvival, Survival, compare_survival
    from vbvarsel.analysis.typicality import Typicality, learn_typicality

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
__getattr__ = lazy_names(
    __name__,
    {
        "AdjustedSurvival": "survival",
        "Calibration": "confidence",
        "Centroids": "replication",
        "Resolutions": "resolutions",
        "Scale": "replication",
        "Signature": "signature",
        "Stability": "stability",
        "Survival": "survival",
        "Typicality": "typicality",
        "agreement": "association",
        "assess_replication": "replication",
        "assess_stability": "stability",
        "associate": "association",
        "calibrate": "confidence",
        "category_frequencies": "markers",
        "check_samples": "quality",
        "cloud_test": "significance",
        "cluster_anndata": "annotated",
        "cluster_similarity": "markers",
        "compare_resolutions": "resolutions",
        "compare_survival": "survival",
        "describe_adjustment": "batches",
        "find_centroids": "replication",
        "find_enrichment": "enrichment",
        "find_markers": "markers",
        "find_signature": "signature",
        "learn_scale": "replication",
        "learn_typicality": "typicality",
        "gap_test": "separation",
        "measure_separation": "separation",
        "variance_explained": "markers",
        "PooledSurvival": "pooled",
        "pool_survival": "pooled",
        "compare_mutations": "mutations",
        "rank_gene_sets": "enrichment",
        "cluster_effects": "markers",
    },
)
