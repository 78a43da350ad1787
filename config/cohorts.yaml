# The real cohorts, and the benchmark that `snakemake cohorts` runs on them. config.yaml
# includes this file. docs/cohorts.md explains every key.

benchmark:
  in_snapshot: true

  # Merged over the methods of config.yaml. Those that are new here join other experiments only by name.
  methods:
    auto:
      label: AutoVBVarSel
      settings: {layers: known, categorical: known}
    vbvarsel:
      label: VBVarSel
      settings: {standardize: true, tol: 0.1}
      vary: [{grid: [TCGA]}]
    kmeans_silhouette:
      uses: kmeans_silhouette
      label: k-means by silhouette
      settings: {max_clusters: 10}
    sklearn_gmm:
      uses: sklearn_gmm
      label: Gaussian mixture on PCs
    sklearn_nmf:
      uses: sklearn_nmf
      label: NMF
      vary: [{n_clusters: [known]}]
    sklearn_spectral:
      uses: sklearn_spectral
      label: Spectral clustering
      vary: [{n_clusters: [known]}]
    consensus_kmeans:
      uses: consensus_kmeans
      label: Consensus k-means
      settings: {max_clusters: 10, resamples: 100}
    consensus_cluster_plus:
      enabled: false
      label: ConsensusClusterPlus
      command: [Rscript, "{workflow}/commands/consensus_cluster_plus.R", "{data}", "{seed}", "{labels}", "{max_clusters}", "{resamples}"]
      settings: {max_clusters: 10, resamples: 100}
      conda: "{envs}/consensus_cluster_plus.yaml"
    sparse_kmeans:
      vary: [{n_clusters: [known]}]
    sparse_hclust:
      vary: [{n_clusters: [known]}]
    varsellcm_bic:
      settings: {max_clusters: 10, starts: 50, kept: 10}
    kmeans_encoded:
      uses: kmeans_encoded
      label: k-means
      missing_values: true
      settings: {layers: known, categorical: known}
      vary: [{n_clusters: [known]}]
    stepmix:
      label: StepMix
      command: ["{python}", "{workflow}/commands/latent_classes.py", "{data}", "{seed}", "{labels}", "{categorical}", "{n_clusters}", "{max_clusters}", "{starts}"]
      missing_values: true
      settings: {categorical: known, n_clusters: null, max_clusters: 20, starts: 3}
      vary: [{}, {n_clusters: [known]}]
      conda: "{envs}/stepmix.yaml"

  experiments:
    development:
      collection: development
      methods: [auto, vbvarsel, kmeans_silhouette, kmeans]
      vary: &told_and_not
        auto: [{}, {n_clusters: [known]}]
    # The slow methods get the variables of largest variance, as they do in practice.
    top_variable:
      title: the 2,000 variables of largest variance
      from: development
      change: {top_variable: 2000}
      methods: [consensus_kmeans, consensus_cluster_plus, varsellcm_bic, sparse_kmeans, sparse_hclust]
      every: {consensus_kmeans: 3, varsellcm_bic: 3, sparse_kmeans: 3, sparse_hclust: 3}
    subtypes:
      collection: subtypes
      methods: [auto, kmeans_silhouette, kmeans]
      vary: *told_and_not
    sealed:
      collection: sealed
      methods: [auto, vbvarsel, kmeans_silhouette, kmeans]
    sealed_top_variable:
      title: the 2,000 variables of largest variance
      from: sealed
      change: {top_variable: 2000}
      methods: [consensus_cluster_plus]
    pair:
      collection: pair
      methods: [auto]
    tcpa:
      collection: tcpa
      methods: [auto, vbvarsel, kmeans_silhouette, kmeans, varsellcm_bic, sparse_hclust]
      settings:
        kmeans_silhouette: {max_clusters: 25, n_init: 2}
        varsellcm_bic: {max_clusters: 25, starts: 1, kept: 1}
      vary:
        <<: *told_and_not
        vbvarsel: [{grid: [TCPA]}]
    batches:
      from: development
      change: {batch_shift: 0.7}
      methods: [auto]
      vary: &adjusted_and_not
        auto: [{}, {batches: [known]}]
    real_batches:
      collection: development
      with: batches
      methods: [auto]
      vary: *adjusted_and_not

    layers:
      collection: layers
      methods: &for_layers [auto, kmeans_encoded, stepmix]
    single_layers: {from: layers, change: {only_layer: each}, methods: [auto]}
    noise_layer: {from: layers, change: {noise_layer: 5000}, methods: [auto, kmeans_encoded]}
    lacking_layer: {from: layers, change: {lacking_layer: each}, methods: [auto, kmeans_encoded]}
    simulated_layers:
      replicates: 3
      methods: *for_layers
      simulate:
        two_halves:
          title: Two layers that each split four clusters into two pairs
          samples: 200
          clusters: 4
          as_layers: true
          blocks:
            narrow: {p: 100, relevant: 20, groups: [0, 0, 1, 1], shift: 2}
            wide: {p: 1000, relevant: 40, groups: [0, 1, 0, 1], shift: 2, unit: 100}
        with_mutations:
          title: Expression and mutations that each split four clusters into two pairs
          samples: 300
          clusters: 4
          as_layers: true
          blocks:
            expression: {p: 500, relevant: 30, groups: [0, 0, 1, 1], shift: 2}
            mutations: {p: 100, relevant: 30, groups: [0, 1, 0, 1], rates: [0.03, 0.4]}
    simulated_single_layers:
      from: simulated_layers
      change: {only_layer: each}
      replicates: 3
      methods: [auto]

    mixed:
      collection: mixed
      methods: *for_layers
      replicates_by_fit:
        - {dataset: dlbcl-mutations, settings: {n_clusters: [known]}, count: 0}  # it has no labels
    simulated_mixed:
      replicates: 3
      methods: *for_layers
      simulate:
        three_kinds:
          title: Numbers, binary and nominal variables
          samples: 300
          clusters: 3
          blocks:
            numbers: {p: 20, relevant: 6, shift: 1.5}
            binary: {p: 20, relevant: 6, rates: [0.2, 0.7]}
            nominal: {p: 20, relevant: 6, levels: 4, shift: 0.75}
        rare_mutations:
          title: Mutations in 1% of samples, or 12% of one cluster
          samples: 900
          clusters: 3
          blocks:
            mutations: {p: 150, relevant: 90, rates: [0.01, 0.12]}
    categorical_noise:
      replicates: 20
      methods: [auto]
      simulate:
        independent_categories:
          title: Independent categorical noise
          samples: 200
          clusters: 1
          blocks:
            common: {p: 20, rates: [0.3, 0.3]}
            rare: {p: 20, rates: [0.03, 0.03]}
            nominal: {p: 20, levels: 4}

  checks:
    known_truth: {repeats: 5}
    large_cohorts: {repeats: 10}
    pair: {repeats: 100}
    clouds: {repeats: 3}
    speed: {repeats: 3}
    calibration: {repeats: 5}
    sample_checks: {repeats: 5}
    traps: {repeats: 5}
    small_cluster: {repeats: 4000}
    checking_cost: {repeats: 3}

cohorts:
  alizadeh-2000-v1:
    group: alizadeh-2000
    credit: Alizadeh 2000, as filtered by de Souto 2008
    classes: clusters of expression
    table: {source: alizadeh-2000-v1, reader: labelled_genes}
    labels: {column: label}
  alizadeh-2000-v2:
    group: alizadeh-2000
    credit: Alizadeh 2000, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: alizadeh-2000-v2, reader: labelled_genes}
    labels: {column: label}
  alizadeh-2000-v3:
    group: alizadeh-2000
    credit: Alizadeh 2000, as filtered by de Souto 2008
    classes: diagnosis, and clusters of expression
    table: {source: alizadeh-2000-v3, reader: labelled_genes}
    labels: {column: label}
  alon-1999:
    credit: Alon 1999
    classes: tumour or normal
    table: {source: alon, at: [alon, x], scale: intensity}
    labels: {at: [alon, y]}
  bhattacharjee-2001:
    credit: Bhattacharjee 2001, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: bhattacharjee-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  bittner-2000:
    credit: Bittner 2000, as filtered by de Souto 2008
    classes: clusters of expression
    table: {source: bittner-2000, reader: labelled_genes}
    labels: {column: label}
  chen-2002:
    credit: Chen 2002, as filtered by de Souto 2008
    classes: tumour or normal
    table: {source: chen-2002, reader: labelled_genes}
    labels: {column: label}
  dyrskjot-2003:
    credit: Dyrskjot 2003, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: dyrskjot-2003, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  golub-1999-full:
    group: golub-1999
    credit: Golub 1999
    classes: diagnosis
    table: {source: golub-1999-full, at: [X]}
    labels: {at: [Y]}
  golub-1999-v1:
    group: golub-1999
    credit: Golub 1999, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: golub-1999-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  golub-1999-v2:
    group: golub-1999
    credit: Golub 1999, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: golub-1999-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  gordon-2002:
    credit: Gordon 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: gordon-2002, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  gordon-2002-full:
    group: gordon-2002
    credit: Gordon 2002
    classes: diagnosis
    table: {source: gordon, at: [gordon, x], scale: intensity}
    labels: {at: [gordon, y]}
  khan-2001:
    credit: Khan 2001, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: khan-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  lapointe-2004-v1:
    group: lapointe-2004
    credit: Lapointe 2004, as filtered by de Souto 2008
    classes: clusters of expression
    table: {source: lapointe-2004-v1, reader: labelled_genes}
    labels: {column: label}
  lapointe-2004-v2:
    group: lapointe-2004
    credit: Lapointe 2004, as filtered by de Souto 2008
    classes: normal tissue, and clusters of expression
    table: {source: lapointe-2004-v2, reader: labelled_genes}
    labels: {column: label}
  lazar-2013-mirna:
    credit: Lazar 2013
    classes: diagnosis
    table: {source: nsclc, at: [nsclc, x]}
    labels: {at: [nsclc, clinical], id_column: Patid, column: Type}
  metab-brain:
    enabled: false  # these spectra are simulated; the entry stays for configs that name it
    credit: Nyamundanda 2010
    classes: rat brain region
    table: {source: brain-spectra, at: [BrainSpectra, 0], scale: intensity}
    labels: {at: [BrainSpectra, 1]}
  mice-protein:
    credit: Higuera 2015
    classes: learning protocol
    table: {source: mice-protein, id_column: MouseID, id_pattern: "^[^_]+", average_repeats: true, columns: "_N$"}
    labels: {column: Behavior}
  nakayama-2007:
    credit: Nakayama 2007
    classes: diagnosis
    table: {source: nakayama, at: [nakayama, x], scale: intensity}
    labels: {at: [nakayama, y]}
  pomeroy-2002-ifpca:
    group: pomeroy-2002
    credit: Pomeroy 2002
    classes: diagnosis
    table: {source: pomeroy-x, delimiter: " ", header: false, samples_in: columns}
    labels: {source: pomeroy-y, header: false}
  pomeroy-2002-v1:
    group: pomeroy-2002
    credit: Pomeroy 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: pomeroy-2002-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  pomeroy-2002-v2:
    group: pomeroy-2002
    credit: Pomeroy 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: pomeroy-2002-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  sc-goolam-2016:
    credit: Goolam 2016
    classes: embryo stage
    table: {source: goolam, at: [Goolam, data], samples_in: columns, scale: counts}
    labels: {at: [Goolam, label]}
  sc-pollen-2014:
    credit: Pollen 2014
    classes: cell line or type
    table: {source: pollen, at: [Test_3_Pollen, in_X], samples_in: columns}
    labels: {at: [Test_3_Pollen, true_labs]}
  singh-2002:
    credit: Singh 2002, as filtered by de Souto 2008
    classes: tumour or normal
    table: {source: singh-2002, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  singh-2002-skf:
    group: singh-2002
    credit: Singh 2002
    classes: tumour or normal
    table: {source: singh-2002-skf, at: [X]}
    labels: {at: [Y]}
  stemcells:
    credit: Rohart 2017
    classes: cell type
    table: {source: stemcells, at: [stemcells, gene]}
    labels: {at: [stemcells, celltype]}
    batches: {at: [stemcells, study]}
  su-2001:
    credit: Su 2001, as filtered by de Souto 2008
    classes: tissue of origin
    table: {source: su-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  su-2002-multiA:
    group: su-2001
    credit: Su 2002, through Hoshida 2007
    classes: tissue of origin
    table: {source: su, at: [su, x]}
    labels: {at: [su, y]}
  tcga-cesc-methylation:
    group: tcga-cesc
    credit: TCGA 2017
    classes: clusters of several omics
    table: {source: cesc-methylation, delimiter: " "}
    labels: &cesc_subtypes {source: cesc-subtypes, delimiter: " ", header: false, id_column: 0, column: 1}
  tcga-gbm-mrna:
    group: tcga-gbm
    credit: TCGA, and Verhaak 2010
    classes: clusters of expression and methylation
    table: {source: gbm-mrna, delimiter: " "}
    labels: &gbm_subtypes {source: tcgabiolinks, at: [lgg.gbm.subtype], id_column: patient, column: Original.Subtype}
    labelled_only: true
  vantveer-2002-breastA:
    credit: van 't Veer 2002, through Hoshida 2007
    classes: clusters of expression
    table: {source: breast-a, at: [XBreast], samples_in: columns}
    labels: {at: [CBreast]}
  west-2001:
    credit: West 2001, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: west-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  witten-2010-cervical:
    credit: Witten 2010
    classes: tumour or normal
    table: {source: cervical, at: [cervical], samples_in: columns, scale: counts}
    labels: {from_id: "^."}
  armstrong-2002-v1:
    group: armstrong-2002
    credit: Armstrong 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: armstrong-2002-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  armstrong-2002-v2:
    group: armstrong-2002
    credit: Armstrong 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: armstrong-2002-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  chowdary-2006:
    credit: Chowdary 2006, as filtered by de Souto 2008
    classes: tissue of origin
    table: {source: chowdary-2006, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  laiho-2007:
    credit: Laiho 2007, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: laiho-2007, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  nutt-2003-v1:
    group: nutt-2003
    credit: Nutt 2003, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: nutt-2003-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  nutt-2003-v2:
    group: nutt-2003
    credit: Nutt 2003, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: nutt-2003-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  nutt-2003-v3:
    group: nutt-2003
    credit: Nutt 2003, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: nutt-2003-v3, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  ramaswamy-2001:
    credit: Ramaswamy 2001, as filtered by de Souto 2008
    classes: tissue of origin
    table: {source: ramaswamy-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  risinger-2003:
    credit: Risinger 2003, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: risinger-2003, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  shipp-2002-v1:
    group: shipp-2002
    credit: Shipp 2002, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: shipp-2002-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  yeoh-2002-v1:
    group: yeoh-2002
    credit: Yeoh 2002, as filtered by de Souto 2008
    classes: lineage
    table: {source: yeoh-2002-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  yeoh-2002-v2:
    group: yeoh-2002
    credit: Yeoh 2002, as filtered by de Souto 2008
    classes: genetic subtype
    table: {source: yeoh-2002-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  bredel-2005:
    credit: Bredel 2005, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: bredel-2005, reader: labelled_genes}
    labels: {column: label}
  garber-2001:
    credit: Garber 2001, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: garber-2001, reader: labelled_genes}
    labels: {column: label}
  liang-2005:
    credit: Liang 2005, as filtered by de Souto 2008
    classes: diagnosis
    table: {source: liang-2005, reader: labelled_genes}
    labels: {column: label}
  tomlins-2006:
    credit: Tomlins 2006, as filtered by de Souto 2008
    classes: tissue and stage
    table: {source: tomlins-2006, reader: labelled_genes}
    labels: {column: label}
  tomlins-2006-v2:
    group: tomlins-2006
    credit: Tomlins 2006, as filtered by de Souto 2008
    classes: tissue and stage
    table: {source: tomlins-2006-v2, reader: labelled_genes}
    labels: {column: label}
  borovecki-full:
    group: borovecki-2005
    credit: Borovecki 2005
    classes: diagnosis
    table: {source: borovecki-full, at: [borovecki, x], scale: intensity}
    labels: {at: [borovecki, y]}
  chowdary-full:
    group: chowdary-2006
    credit: Chowdary 2006
    classes: tissue of origin
    table: {source: chowdary-full, at: [chowdary, x], scale: intensity}
    labels: {at: [chowdary, y]}
  shipp-full:
    group: shipp-2002
    credit: Shipp 2002
    classes: diagnosis
    table: {source: shipp-full, at: [shipp, x], scale: intensity}
    labels: {at: [shipp, y]}
  sorlie-full:
    group: sorlie-2001
    credit: Sorlie 2001
    classes: clusters of expression
    table: {source: sorlie-full, at: [sorlie, x]}
    labels: {at: [sorlie, y]}
  gastric:
    credit: Metabolomics Workbench ST001047
    classes: diagnosis
    table: {source: gastric, at: [Data], columns: "^M[0-9]+$", scale: intensity}
    labels: {column: Class, only: "GC|BN|HE"}
    labelled_only: true
  diet:
    credit: MetaboLights MTBLS547
    classes: diet
    table: {source: diet, at: [Data], columns: "^M[0-9]+$", scale: intensity}
    labels: {column: Class, only: "0|1"}
    labelled_only: true
  nutt-skf:
    group: nutt-2003
    credit: Nutt 2003
    classes: diagnosis
    table: {source: nutt-skf, at: [X]}
    labels: {at: [Y]}
  mile:
    credit: MILE study
    classes: diagnosis
    table: {source: mile, samples_in: columns}
    labels: {from_id: "^[^_]+"}
  rosenwald:
    group: rosenwald-2002
    credit: Rosenwald 2002, through Hoshida 2007
    classes: clusters of expression
    table: {source: rosenwald, at: [XDLBCL], samples_in: columns}
    labels: {at: [CDLBCL]}
  buettner:
    group: sc-buettner-2015
    credit: Buettner 2015
    classes: phase of the cell cycle
    table: {source: buettner, at: [Test_1_mECS, in_X], samples_in: columns}
    labels: {at: [Test_1_mECS, true_labs]}
  treutlein:
    group: sc-treutlein-2014
    credit: Treutlein 2014
    classes: cell type
    table: {source: treutlein, at: [treutlein], samples_in: columns, ids_are_labels: true, scale: intensity}
    labels: {column: label}
  yan:
    group: sc-yan-2013
    credit: Yan 2013
    classes: embryo stage
    table: {source: yan, at: [yan], samples_in: columns, scale: intensity}
    labels: {at: [ann]}
  crc:
    group: tcga-crc
    credit: TCGA 2012, with subtypes by Guinney 2015
    classes: clusters of expression
    table: {source: crc, reader: expression_set, scale: counts}
    labels: {reader: expression_set, at: [phenoData], column: CMS.Syn}
    labelled_only: true

  # These four are read as for the paper's experiments.
  pam50: {group: tcga-brca, credit: TCGA 2012, classes: PAM50 subtype}
  genes645: {group: tcga-brca, credit: "TCGA 2012, through Lock and Dunson 2013", classes: PAM50 subtype}
  christensen: {credit: Christensen 2009, classes: tissue}
  tcpa: {collection: tcpa, credit: The Cancer Proteome Atlas, classes: cancer type}

  tcga-cesc:
    collection: layers
    credit: TCGA 2017
    classes: clusters of several omics
    layers:
      mrna: {source: cesc-mrna, delimiter: " ", scale: intensity}
      methylation: {source: cesc-methylation, delimiter: " "}
      mirna: {source: cesc-mirna, delimiter: " ", scale: intensity}
      protein: {source: cesc-protein, delimiter: " "}
    labels: *cesc_subtypes
  tcga-gbm-168:
    collection: layers
    credit: TCGA, and Verhaak 2010
    classes: clusters of expression and methylation
    layers:
      mrna: {source: gbm-mrna, delimiter: " "}
      mirna: {source: gbm-mirna, delimiter: " "}
      cnv: {source: gbm-cnv, delimiter: " "}
    labels: *gbm_subtypes
  tcga-brca-348:
    collection: layers
    credit: TCGA 2012, through Lock and Dunson 2013
    classes: PAM50 subtype
    layers:
      mrna: {source: brca-layers, at: [Data, Expression], samples_in: columns, id_pattern: &vial "^.{16}"}
      methylation: {source: brca-layers, at: [Data, Methylation], samples_in: columns, id_pattern: *vial}
      mirna: {source: brca-layers, at: [Data, miRNA], samples_in: columns, id_pattern: *vial}
    labels: {source: subtypes, id_column: Sample, id_pattern: *vial, column: PAM50}
  tcga-brca-mixomics:
    collection: layers
    credit: TCGA 2012, through mixOmics
    classes: PAM50 subtype, which may have guided the choice of variables
    layers:
      mrna: {source: brca-mixomics, at: [breast.TCGA, data.train, mrna]}
      mirna: {source: brca-mixomics, at: [breast.TCGA, data.train, mirna]}
      protein: {source: brca-mixomics, at: [breast.TCGA, data.train, protein]}
    labels: {at: [breast.TCGA, data.train, subtype]}
  nutrimouse:
    collection: layers
    credit: Martin 2007
    classes: genotype
    layers:
      gene: {source: nutrimouse, at: [nutrimouse, gene]}
      lipid: {source: nutrimouse, at: [nutrimouse, lipid]}
    labels: {at: [nutrimouse, genotype]}

  heart:
    collection: mixed
    credit: Statlog, UCI repository
    classes: diagnosis
    table: {source: heart, at: [heart]}
    nominal: [ChestPainType, ResElectrocardiographic, Thal]
    labels: {column: Class}
  byar:
    collection: mixed
    credit: Byar and Green 1980
    classes: stage 3 or 4
    table: {source: byar, at: [Byar], drop: [Observation, SurvStat]}
    nominal: [Electrocardiogram.code]
    labels: {column: Stage}
  dermatology:
    collection: mixed
    credit: Guvenir 1998, UCI repository
    classes: diagnosis
    table: {source: dermatology, delimiter: ",", missing: "?"}
    nominal: []
    labels: {column: Classification}
  tcga-coca:
    collection: mixed
    credit: Hoadley 2014
    classes: tissue of origin
    table: {source: tcgabiolinks, at: [pancan.subtype], rows_with: COCA, drop: [patient, COCA, Mutations]}
    nominal: [Copy_Number, DNA_Methylation, RPPA, mRNA, miRNA]
    labels: {column: Tissue}
  dlbcl-mutations:
    collection: mixed
    credit: Lacy 2020
    table: {source: dlbcl-mutations, delimiter: ",", id_column: PID}
    nominal: []

  # Two cohorts on the same probes: the first is fitted, and its clusters are tested in the second.
  breast-expo:
    collection: pair
    credit: expO, through genefu
    classes: ER status
    table: {source: breast-expo, at: [data.expos]}
    labels: {at: [demo.expos], column: er}
    labelled_only: true
  breast-vdx:
    collection: pair
    credit: Wang 2005 and Minn 2007, through genefu
    classes: ER status
    table: {source: breast-vdx, at: [data.vdxs]}
    labels: {at: [demo.vdxs], column: er}
    labelled_only: true

  # Held-out cohorts: never use their results to choose a default.
  asthma-nasal:
    collection: sealed
    group: asthma
    credit: the R package ClassifyR
    classes: asthma
    table: {source: asthma-nasal, at: [measurements]}
    labels: {at: [classes]}
  platelets:
    collection: sealed
    credit: the R package GRridge
    classes: cancer type
    table: {source: platelets, at: [datWurdinger_BC], samples_in: columns, scale: counts}
    labels: {at: [respWurdinger]}
  lymphocytes:
    collection: sealed
    group: gse60424
    credit: Linsley 2014
    classes: sorted cell type
    table: {source: lymphocytes, at: [countBT, count], samples_in: columns, scale: counts}
    labels: {at: [countBT, group]}
  covid-critical-rna:
    collection: sealed
    group: carapito
    credit: Carapito 2022
    classes: severity
    table: {source: covid-critical-rna, at: [covid19, seq]}
    labels: {at: [covid19, group]}
  tcga-laml-fab:
    collection: sealed
    group: tcga-laml
    credit: TCGA 2013
    classes: FAB morphology
    table: {source: tcga-laml-fab, at: [laml.exp], scale: intensity}
    labels: {at: [laml.cli], column: FAB, only: "M[0-5]"}
    labelled_only: true
  tcga-lihc-rna:
    collection: sealed
    group: tcga-lihc
    credit: TCGA
    classes: histology, tumour or normal
    table: {source: tcga-lihc-rna, samples_in: columns}
    labels: {from_id: "(?<=^.{13})."}
  tcga-thca-rna:
    collection: sealed
    group: tcga-thca
    credit: TCGA
    classes: histology, tumour or normal
    table: {source: tcga-thca-rna, samples_in: columns}
    labels: {from_id: "(?<=^.{13})."}
  tcga-hnsc-rna:
    collection: sealed
    group: tcga-hnsc
    credit: TCGA
    classes: histology, tumour or normal
    table: {source: tcga-hnsc-rna, samples_in: columns}
    labels: {from_id: "(?<=^.{13})."}
  primary-cancers-mirna:
    collection: sealed
    group: primary-cancers
    credit: the R package msgl
    classes: primary site
    table: {source: primary-cancers-mirna, at: [x]}
    labels: {at: [classes]}
  tissues:
    collection: sealed
    credit: the R package dslabs
    classes: tissue
    table: {source: tissues, at: [tissue_gene_expression, x], drop_copies: true}
    labels: {at: [tissue_gene_expression, y]}
  medulloblastoma-rna:
    collection: sealed
    group: cavalli
    credit: Cavalli 2017
    classes: clusters of the same kind of data
    table: {source: medulloblastoma-rna, samples_in: columns}
    labels: {source: medulloblastoma-labels}
  medulloblastoma-methylation:
    collection: sealed
    group: cavalli
    credit: Cavalli 2017
    classes: clusters of the same kind of data
    table: {source: medulloblastoma-methylation, samples_in: columns}
    labels: {source: medulloblastoma-labels}
  cit-bladder:
    collection: sealed
    credit: Rebouissou 2014
    classes: clusters of the same kind of data
    table: {source: cit-bladder, samples_in: columns}
    labels: {source: cit-bladder-labels, id_column: name}
    labelled_only: true
  sepsis:
    collection: sealed
    credit: the repository matianzhou/CAMO
    classes: case or control
    table: {source: sepsis, at: [data], samples_in: columns}
    labels: {at: [group]}
  breast-gse42568:
    collection: sealed
    group: gse42568
    credit: the R package GSSTDA
    classes: tumour or normal
    table: {source: breast-gse42568, samples_in: columns}
    labels: {source: breast-gse42568-labels}
  hcc-methylation:
    collection: sealed
    group: gse37988
    credit: the R package movieROC
    classes: tumour or normal
    table: {source: hcc-methylation, columns: "^cg", missing_below: -1.0e+30}
    labels: {column: tumor}
  arthritis-methylation:
    collection: sealed
    group: gse42861
    credit: the R package omicwas
    classes: rheumatoid arthritis
    table: {source: arthritis-methylation, at: [GSE42861small, Y], samples_in: columns}
    labels: {at: [GSE42861small, X], column: disease}
  cptac-colon:
    collection: sealed
    credit: CPTAC
    classes: tumour or normal
    table: {source: cptac-colon, at: [CPTAC_COAD], reader: r_classes}
    labels: {column: label}
  shen-protein:
    collection: sealed
    group: shen
    credit: Shen 2020
    classes: severity
    table: {source: shen, at: [covid19, X, proteomics], scale: intensity}
    labels: {at: [covid19, Y], one_hot: true}
  shen-metabolites:
    collection: sealed
    group: shen
    credit: Shen 2020
    classes: severity
    table: {source: shen, at: [covid19, X, metabolomics], scale: intensity}
    labels: {at: [covid19, Y], one_hot: true}
  breast-plasma:
    collection: sealed
    credit: the R package lilikoi
    classes: breast cancer
    table: {source: breast-plasma, delimiter: ",", id_column: Name, scale: intensity}
    labels: {column: Label}
  metab-kidney:
    collection: sealed
    credit: the repository dfci/pancanmet_analysis
    classes: tumour or normal
    table: {source: metab-kidney, reader: labelled_genes, delimiter: ",", scale: intensity}
    labels: {column: label}
  metab-breast:
    collection: sealed
    credit: the repository dfci/pancanmet_analysis
    classes: tumour or normal
    table: {source: metab-breast, reader: labelled_genes, delimiter: ",", scale: intensity}
    labels: {column: label}
  metab-pancreas:
    collection: sealed
    credit: the repository dfci/pancanmet_analysis
    classes: tumour or normal
    table: {source: metab-pancreas, reader: labelled_genes, delimiter: ",", scale: intensity}
    labels: {column: label}
  renal-stool:
    collection: sealed
    group: wang-esrd
    credit: the repository borenstein-lab/microbiome-metabolome-curated-data
    classes: renal failure
    table: {source: renal-stool, id_column: Sample, scale: intensity}
    labels: {source: renal-stool-labels, id_column: Sample, column: Study.Group}
  hmp-sites:
    collection: sealed
    group: hmp
    credit: the R package mixOmics
    classes: body site
    table: {source: hmp-sites, at: [diverse.16S, data.raw], add: -1, scale: counts}
    labels: {at: [diverse.16S, bodysite]}
  cirrhosis-stool:
    collection: sealed
    group: qin-2014
    credit: Qin 2014
    classes: cirrhosis
    table: {source: cirrhosis-stool, id_column: "#OTU ID", samples_in: columns, scale: counts}
    labels: {source: cirrhosis-stool-labels, id_column: "#SampleID", column: Var}
    labelled_only: true
  crohn-16s:
    collection: sealed
    group: gevers
    credit: Gevers 2014
    classes: Crohn
    table: {source: crohn-16s, at: [GEVERS, OTU], scale: counts}
    labels: {at: [GEVERS, META], column: DIAGNOSIS}

  # One disease each, labelled by its accepted molecular subtypes.
  aml-verhaak:
    collection: subtypes
    credit: Verhaak 2009, through MetaOmics
    classes: inv(16), t(15;17) and t(8;21), from genetics
    table: {source: aml-verhaak, delimiter: ",", id_column: 0, samples_in: columns}
    labels: {source: aml-verhaak-labels, delimiter: ",", id_column: 0, column: label}
  aml-balgobind:
    collection: subtypes
    credit: Balgobind 2011, through MetaOmics
    classes: inv(16), t(15;17) and t(8;21), from genetics
    table: {source: aml-balgobind, delimiter: ",", id_column: 0, samples_in: columns}
    labels: {source: aml-balgobind-labels, delimiter: ",", id_column: 0, column: label}
  medulloblastoma-northcott:
    collection: subtypes
    credit: Northcott 2011, through the R package netDx
    classes: WNT, SHH, Group 3 and Group 4, from clusters of these data
    table: {source: medulloblastoma, at: [MB.xpr], samples_in: columns}
    labels: {at: [MB.pheno], id_column: ID, column: STATUS, only: ".+"}
    labelled_only: true
  glioma-rna:
    collection: subtypes
    credit: TCGA 2015, through the R packages Spectrum and TCGAbiolinks
    classes: IDH and 1p/19q, from genetics
    table: {source: glioma, at: [brain, 0], samples_in: columns}
    labels: {source: tcgabiolinks, at: [lgg.gbm.subtype], id_column: patient, column: IDH.codel.subtype}
    labelled_only: true
  glioblastoma-array:
    collection: subtypes
    credit: TCGA and Verhaak 2010, through the R packages CancerSubtypes and TCGAbiolinks
    classes: clusters of expression and methylation
    table: {source: glioblastoma, samples_in: columns}
    labels: *gbm_subtypes
    labelled_only: true
  breast-agilent:
    collection: subtypes
    credit: TCGA 2012, through the R package netgsa
    classes: PAM50, from a classifier of expression
    table: {source: breast-agilent, at: [x], samples_in: columns, rows: &primary_tumours "^.{12}-01", id_pattern: &patient "^.{12}"}
    labels: {source: subtypes, id_column: Sample, rows: *primary_tumours, id_pattern: *patient, column: PAM50}
    labelled_only: true
  breast-protein:
    collection: subtypes
    credit: Krug 2020 (CPTAC)
    classes: PAM50, from a classifier of expression
    table: {source: breast-protein, reader: matrix}
    labels: {source: breast-protein-labels, delimiter: ",", id_column: Sample.ID, column: PAM50}
  colon-rna:
    collection: subtypes
    credit: Vasaikar 2019 (CPTAC)
    classes: CMS, from a classifier of these data
    table: {source: colon-rna, id_column: attrib_name, samples_in: columns}
    labels: {source: colon-rna-labels, id_column: attrib_name, samples_in: columns, column: Transcriptomic_subtype}
    labelled_only: true
  colorectal-rna:
    collection: subtypes
    credit: TCGA 2012 and Guinney 2015, through SurvPath
    classes: CMS, from classifiers of expression
    table: {source: colorectal-rna, delimiter: ",", id_column: 0, average_repeats: true}
    labels: {source: cms-labels, id_column: sample, column: CMS_final_network_plus_RFclassifier_in_nonconsensus_samples, only: "CMS."}
    labelled_only: true
  bladder-rna:
    collection: subtypes
    group: tcga-blca
    credit: Robertson 2017, through SurvPath and TCGAbiolinks
    classes: clusters of expression
    table: {source: bladder-rna, delimiter: ",", id_column: 0}
    labels: &bladder_subtypes {source: tcgabiolinks, at: [blca.subtype], id_column: patient, column: mRNA cluster, only: "(?!ND).+"}
    labelled_only: true
  bladder-methylation:
    collection: subtypes
    group: tcga-blca
    credit: Robertson 2017, through the R packages CFC and TCGAbiolinks
    classes: clusters of expression
    table: {source: bladder-methylation, samples_in: columns, rows: *primary_tumours, id_pattern: *patient}
    labels: *bladder_subtypes
    labelled_only: true

sources:
  alizadeh-2000-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/alizadeh-2000-v1_database.txt
    checksum: sha256:32c84ddcf25637a3c644737cd4713796a9f89e3e7921bbdbb1889faf3eebee6d
  alizadeh-2000-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/alizadeh-2000-v2_database.txt
    checksum: sha256:722208727f878ea624feb13429490ec05adf55a817a967cae4909270e93692e8
  alizadeh-2000-v3:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/alizadeh-2000-v3_database.txt
    checksum: sha256:72134615b6094f149be7a64f18cb2f25feb712d5966efbc029427dca7c7e805b
  alon:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/alon.RData
    checksum: sha256:76ea2ffa6226e29237bbe3f41a68ec42ca9ec3bbdbf3f19613cd254fd5fcc1c7
  bhattacharjee-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/bhattacharjee-2001_database.txt
    checksum: sha256:1024038e2e298bb71aebacb320768ef6f2f348358fdadeba61e04bfad007d1f9
  bittner-2000:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/bittner-2000_database.txt
    checksum: sha256:a6c34f536938e86f120d87214be830bbe9494f197bd354671073a840bcc6af86
  chen-2002:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/chen-2002_database.txt
    checksum: sha256:c01ce5d8f29a5b582bd37029137df10bf815672199411ff96e4260db76c6cd88
  dyrskjot-2003:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/dyrskjot-2003_database.txt
    checksum: sha256:e28982a21c9f53b00beff2fd9469020778b2733558026b42a58977e3cc3cc4fd
  golub-1999-full:
    url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/ALLAML.mat
    checksum: sha256:068afe0fe1021932e1e7d801294c267de8aeaa9d41899acfac024e72b0d44c1e
  golub-1999-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/golub-1999-v1_database.txt
    checksum: sha256:7f6b0705cc85ec33eef4d8ed5fad284a0b07e03d7fd0b7f9d8f1dd1d434c00fb
  golub-1999-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/golub-1999-v2_database.txt
    checksum: sha256:f2c0f1afa1ec4a77f32217522cad2946787849a1bf111e22f39abed62e781b31
  gordon-2002:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/gordon-2002_database.txt
    checksum: sha256:6bbec06ef242c9128b1724a90b7c2470649099c1b013631bb37555b264b547c9
  gordon:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/gordon.RData
    checksum: sha256:09173f9c7b7d30bbbeca08b945755a03ad7601f4560bb185d47e3e441fc096f3
  khan-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/khan-2001_database.txt
    checksum: sha256:fcbda77b09e3d93a760bd7dddbb4871dbdc66235336b721055163a0d7a969cee
  lapointe-2004-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/lapointe-2004-v1_database.txt
    checksum: sha256:ac649ecd3f1b8d9e816f12398047d195ba4c9c0aea1969a1b6ac9e74776acc5b
  lapointe-2004-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/lapointe-2004-v2_database.txt
    checksum: sha256:809c14f7d1230cd372cc63cd7f5c9facf045ec4cc71006675d2b28f12c9c3dfc
  nsclc:
    url: https://raw.githubusercontent.com/dajmcdon/suffpcr/cbdcce5f0b916468238a3c67fabb84bc27344808/data/nsclc.rda
    checksum: sha256:83a12eb8c38e3996a9ecb38e67fa675c8fe0340059ceffec66648f77f2679b19
  brain-spectra:
    url: https://raw.githubusercontent.com/cran/MetabolAnalyze/dc21350206421aa462d8db3c4250d6d56b229dd9/data/BrainSpectra.rda
    checksum: sha256:ddfa917db1cedbaf22e6101d65f2620baee6cdf3a6f6c7b508c454f99cd85a97
  mice-protein:
    url: https://raw.githubusercontent.com/Stranger1894/Mice_protein_expression/dd2c5eb71f664216a60fef2c6aece52736a6fcf4/Data_Cortex_Nuclear.xls
    checksum: sha256:109dd25f4cc717d26cd47a546ad521ae58ae850c21a46da2fc874198de4cb664
  nakayama:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/nakayama.RData
    checksum: sha256:f2fc92aeb9c1d31d73096299f95f5ceba4a99598eb04cc5b46d0fad2d4a7477b
  pomeroy-x:
    url: https://raw.githubusercontent.com/wanjiew/IFPCA/f3bf0d4f1428e72d46b18ebd83b5f01ea6bfad85/IFPCA_data/Data/brain.x.txt
    checksum: sha256:1fcf0aaf1790e152bd0bfe662b830b364568486901de43ae8e57093131e79323
  pomeroy-y:
    url: https://raw.githubusercontent.com/wanjiew/IFPCA/f3bf0d4f1428e72d46b18ebd83b5f01ea6bfad85/IFPCA_data/Data/brain.y.txt
    checksum: sha256:e32c0d618e5448666279277fb9a59a1bb33bf1f1d7bf2af7152bb97d025f8bc5
  pomeroy-2002-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/pomeroy-2002-v1_database.txt
    checksum: sha256:b883406e53c96816baa0e0448b99da1dc1f9f43b28301a4ff41c042b4bb2371d
  pomeroy-2002-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/pomeroy-2002-v2_database.txt
    checksum: sha256:ceb220750fb0e2977282af9e3a88549ecec66e6891a8018c58e498075579febe
  goolam:
    url: https://raw.githubusercontent.com/cran/scDHA/d7f6e730651e8522e74b7589cda7d81353292372/data/Goolam.rda
    checksum: sha256:6009b8c48ecfb2053777427ebbf3d37a1cc5718de304d1e6cf0e741c1264dc3d
  pollen:
    url: https://raw.githubusercontent.com/BatzoglouLabSU/SIMLR/c94b2b1e088caadbca683cc07c4fc700e216a495/data/Test_3_Pollen.RData
    checksum: sha256:a32594bd8c5db54485fb56c3fd0e25e2f35e97593867d74859f33d4178b1f693
  singh-2002:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/singh-2002_database.txt
    checksum: sha256:561c6667625ff3877b3e21e3c4da3ffca6a282d3ec1c838c6995cade759c38ff
  singh-2002-skf:
    url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/Prostate-GE.mat
    checksum: sha256:050b598534dbc662f23e30f39b41354b61d02ab8567837bcf9b1091c1c636ab4
  stemcells:
    url: https://raw.githubusercontent.com/mixOmicsTeam/mixOmics/d732983ad52fdd7fb2496a7ca8ac1bec501a63ab/data/stemcells.rda
    checksum: sha256:f87a3386eece74dd48c9b4a3ffe5e1830ff119b11bb2d2aa05e424d4fa6376b3
  su-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/su-2001_database.txt
    checksum: sha256:f5ee02d1d32d33aa850317d81f8c88555e93242f14248a19a92493c011456eaa
  su:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/su.RData
    checksum: sha256:b265bcdc8019e6216d3f9e700650b8fccc4a71c50b8e0bbf9aae55d9bc7cdcb7
  cesc-methylation:
    url: https://raw.githubusercontent.com/Aparajita-K/NormS/7bd56850769b2b486bc9133328145bc32df2960e/DataSets/CESC/mDNA124
    checksum: sha256:6d538a8938fbd4afa5ad8bf72213ea4fa439fca4746d31a9f54ad4f3bea238e2
  cesc-subtypes:
    url: https://raw.githubusercontent.com/Aparajita-K/NormS/7bd56850769b2b486bc9133328145bc32df2960e/DataSets/CESC/TCGA Subtype Labels124
    checksum: sha256:cec2ecadfe6d3c3f54a5d6a2b3261e8493623649b9283217dc05559a650a48be
  gbm-mrna:
    url: https://raw.githubusercontent.com/Aparajita-K/SURE/6e99a388175367c402842bae268c35cb4eb1d9c4/DataSets/GBM/RNA
    checksum: sha256:5215b2551b46e62d5f9fe826a64867d379d09f08b7869384ade5252ef2cae654
  tcgabiolinks:
    url: https://raw.githubusercontent.com/BioinformaticsFMRP/TCGAbiolinks/f43e902d183671b165ff1eec94271c7e9b9719c9/R/sysdata.rda
    checksum: sha256:5bd30638a8c93f49b1ac0df1bffad26b17c6ff88fbf5e4f5dd59dc3af64c1efb
  breast-a:
    url: https://raw.githubusercontent.com/bioc/fabiaData/b26d49edc3b8444774d0744c2352b75c3a9c2f67/data/Breast_A.RData
    checksum: sha256:25c5c887d819620db8adce5f8bc05aa04019b6fd4a6bc7881923f26a513cb73c
  west-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/west-2001_database.txt
    checksum: sha256:cf91b485edde618b4a2ec1adbf23849ff79940b6cedcf9103c2a3f4492e03698
  cervical:
    url: https://raw.githubusercontent.com/cran/NBLDA/0a74d48d7e4f3c3c438a533ba46e0ec6abcf7700/data/cervical.rda
    checksum: sha256:2afbd1757920bd2901ff0ac9c84d7cd99b9d9794511ff734fdc75a1c7e4e88da
  cesc-mrna:
    url: https://raw.githubusercontent.com/Aparajita-K/NormS/7bd56850769b2b486bc9133328145bc32df2960e/DataSets/CESC/RNA124
    checksum: sha256:1423c5bc95905c2fd05f81da3908051e15a9472906b3c63908bce1970e52e9ac
  cesc-mirna:
    url: https://raw.githubusercontent.com/Aparajita-K/NormS/7bd56850769b2b486bc9133328145bc32df2960e/DataSets/CESC/miRNA124
    checksum: sha256:4e1db2fa02d55d75e7d5f27debb94fbfffdb1b97756431fd9a02df2bd02246cb
  cesc-protein:
    url: https://raw.githubusercontent.com/Aparajita-K/NormS/7bd56850769b2b486bc9133328145bc32df2960e/DataSets/CESC/RPPA124
    checksum: sha256:688786a8d6a2f169e657bf1089a279703de9ea45dbc69d3ef1915070ea1c6962
  tcga-cdr:
    url: https://raw.githubusercontent.com/ai4pm/FeatureEngineering/6470a5cd14e3d9044bbcdaa97a3bf43f0ac832fa/TCGA-CDR-SupplementalTableS1.xlsx
    checksum: sha256:4c9f5c814c330a5c6fcc89c8f51c4e38cd175c9bd2dcd9251d8d8c3db6b096eb
  gbm-mirna:
    url: https://raw.githubusercontent.com/Aparajita-K/SURE/6e99a388175367c402842bae268c35cb4eb1d9c4/DataSets/GBM/miRNA
    checksum: sha256:a0af51dbf533f24f990e26e5c0faedd2107d42a4de7c98cb8925b3df68f9498e
  gbm-cnv:
    url: https://raw.githubusercontent.com/Aparajita-K/SURE/6e99a388175367c402842bae268c35cb4eb1d9c4/DataSets/GBM/CNV
    checksum: sha256:4dcbe931fd40777271843b7ed2f4d3363563f3dc1f9146fa1b7ee94fa879fc5b
  brca-layers:
    url: https://raw.githubusercontent.com/cran/r.jive/4cdcef90c7064fbbd087adc345c5090be2efbbd5/data/BRCA_data.rda
    checksum: sha256:c4b6896dc776f57df5349737133c304eb1f81b81bf995efe87709d64f3e6f79e
  brca-mixomics:
    url: https://raw.githubusercontent.com/mixOmicsTeam/mixOmics/d732983ad52fdd7fb2496a7ca8ac1bec501a63ab/data/breast.TCGA.rda
    checksum: sha256:0812db063ceee018470b59249a27289e8231909b9ec858c9b3e8fc9ead67af48
  nutrimouse:
    url: https://raw.githubusercontent.com/mixOmicsTeam/mixOmics/d732983ad52fdd7fb2496a7ca8ac1bec501a63ab/data/nutrimouse.rda
    checksum: sha256:3c6212f3f13feb88e3ff8e48c855a284d496cf60ca1b53c7e5913978bf8261fc
  heart:
    url: https://raw.githubusercontent.com/cran/VarSelLCM/0b5096967dacf4713fd40ddce3ad36cd0952ec5d/data/heart.rda
    checksum: sha256:28901db76af16559a6215fb5c9e04dd63ea2229fed09b1ed34fdda77e181ac45
  byar:
    url: https://raw.githubusercontent.com/cran/clustMD/ab9fb5acbdab6126b11b02ad89ee45e0a08ce188/data/Byar.rda
    checksum: sha256:c776126c3efbbf652e972ee57915025f9c7002149781913bd3047e7e59d5c02d
  dermatology:
    url: https://raw.githubusercontent.com/Kyle-t-Schmidt/Dermatology/aaf5bf9355754b99d927016f03b2fe96d24ac11c/dermatology.data
    checksum: sha256:b2f7e7b439649ffa86d3bbc2c344758085a5f5bf4a9ffc68278c57d7695aadd1
  dlbcl-mutations:
    url: https://raw.githubusercontent.com/ecsg-uoy/DLBCLGenomicSubtyping/71afd0922f26ba6b7207e1f6705ef5475544992b/data/genomic_data.csv
    checksum: sha256:7781a9b8acf39ffebeb44246ada3a8cd30c066c78528783cce1a86a9d46b69f7
  shen:
    url: https://raw.githubusercontent.com/cran/loadings/3c0d746f728d35ff1a04a5c18f003ec902508358/data/covid19.RData
    checksum: sha256:1ada216e5d9894aaad4c96733c9d718d6fabc0c3110f6323a0b4178f154162fe
  medulloblastoma-labels:
    url: https://raw.githubusercontent.com/cran/MBMethPred/e5ecb8690f8160925721647fdef8a6eab8950f25/data/RLabels.RData
    checksum: sha256:4d8bc04dcb5bae121a9a7b172a8ed75b06a5bf924bb4f5e4aa7f7ff49c23fe93
  armstrong-2002-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/armstrong-2002-v1_database.txt
    checksum: sha256:2bf3119a539daff84e2b8df2d428dd34fed8ac342823053f0276bc4cddde95ef
  armstrong-2002-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/armstrong-2002-v2_database.txt
    checksum: sha256:c91209c2fa9f579fa04dc69a0f526d02ed384eba233ea18f7328f25dc9f22697
  chowdary-2006:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/chowdary-2006_database.txt
    checksum: sha256:b7649c2b6b18326feaa1d8e25dff36ae61ee24e5d3ff4e8c62e7c68062a18949
  laiho-2007:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/laiho-2007_database.txt
    checksum: sha256:e9863f4bb3ab47915e3551bff84b3c4d598db81b1a3c6ae1133ce259399579d7
  nutt-2003-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/nutt-2003-v1_database.txt
    checksum: sha256:3c82e8a029cd8709fd272b64976557c91cdd57eff2caed445a1152fd826e991f
  nutt-2003-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/nutt-2003-v2_database.txt
    checksum: sha256:4d89d758fb83b84778eb2c6779de1ff54e822a911dca71df4ac9fa677f9b7f7b
  nutt-2003-v3:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/nutt-2003-v3_database.txt
    checksum: sha256:3d03d4e349b179b47ea8ff2c0cb023cf6ba3fc36b049d7029eb0f4ea4d4d366b
  ramaswamy-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/ramaswamy-2001_database.txt
    checksum: sha256:c1dfb3829fb95e65ef74b143a0fc6a2b6240b9ae5552e6dc632cd22f70d42d65
  risinger-2003:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/risinger-2003_database.txt
    checksum: sha256:ec49dc1181f5ca8fcb03d873ce145c3ea0ad3b132d83f90d869a49559f185004
  shipp-2002-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/shipp-2002-v1_database.txt
    checksum: sha256:3d58071d2e404dd84dc9794fe50f3d3b2f3162a6a93a54f0c8b1a09ec35beff2
  yeoh-2002-v1:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/yeoh-2002-v1_database.txt
    checksum: sha256:9179714d5ef593df0e8b90b09e3a983c3c168d3705442611e68ab973ce9333e8
  yeoh-2002-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/yeoh-2002-v2_database.txt
    checksum: sha256:c9a00005e6d4a5d602f4a471dcbdde89d6b8e28a127299202f29ded4da51428a
  bredel-2005:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/bredel-2005_database.txt
    checksum: sha256:1c63bb041f1fbc3c8c1cb08a70564bd0f27a825cc3c8169d40054a9d70bd7f4a
  garber-2001:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/garber-2001_database.txt
    checksum: sha256:26256d5dd854ad8351158c17b748d5149ad899864f478cbb82445908d9508447
  liang-2005:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/liang-2005_database.txt
    checksum: sha256:7967f3ce3b33fa75e7065fb9e8a26bc9246e89b01419a87f58b3f736f92b44d9
  tomlins-2006:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/tomlins-2006_database.txt
    checksum: sha256:8f1fa8373b1e90615d540d18ac5d6335e28535159e3502cb19b16dc444223d29
  tomlins-2006-v2:
    url: https://raw.githubusercontent.com/dcyoung/MultinomialRegression/2a8f8b6f77afdf0587f1f9db58356e514c340179/src/data/tomlins-2006-v2_database.txt
    checksum: sha256:682c09e5886e4b4f3c6009523f1cabd60defd4669f74982ee280a380f2d61870
  borovecki-full:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/borovecki.RData
    checksum: sha256:717835c9be3fb16b4b2bb0f6e82816fde6c3ad15111bda591651d8e6163c9fff
  chowdary-full:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/chowdary.RData
    checksum: sha256:2613b06506074469d1aec9e8fbe313fa65aa75ba6720ad925c5edbc2f690d983
  shipp-full:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/shipp.RData
    checksum: sha256:2f7b5fcb6dd874a67f7b463a5fc17d7e6b2ba69bd30277f8ec953b6b0b681e65
  sorlie-full:
    url: https://raw.githubusercontent.com/ramhiser/datamicroarray/a95f6f68ed3debf48ee54f198435fa12aa655b16/data/sorlie.RData
    checksum: sha256:bdba4227e67866862c6055528e9520fd7d082e07abf1f97215f3227d80c93ef4
  gastric:
    url: https://raw.githubusercontent.com/CIMCB/MetabComparisonBinaryML/3b3cc4ec6837fc6b6c01ad97df3eca1c76d17c6f/notebooks/data/ST001047.xlsx
    checksum: sha256:20b60e06af9f56634e5cb448511bb92c447256946fbccdc2f6dc49192d591589
  diet:
    url: https://raw.githubusercontent.com/CIMCB/MetabComparisonBinaryML/3b3cc4ec6837fc6b6c01ad97df3eca1c76d17c6f/notebooks/data/MTBLS547.xlsx
    checksum: sha256:3baffabd99e72849a2eee07bb6aad6a21719eb11e51ef08d18732cb646902dac
  nutt-skf:
    url: https://raw.githubusercontent.com/jundongl/scikit-feature/48cffad4e88ff4b9d2f1c7baffb314d1b3303792/skfeature/data/GLIOMA.mat
    checksum: sha256:c31cd32edd770c7a102729839e670e588bc959a591e0eae5a0676c9ca11d4c4f
  mile:
    url: https://raw.githubusercontent.com/compgenomr/compGenomRData/24484cb77631e1123ead6c329b9d62c160e600c6/inst/extdata/leukemiaExpressionSubset.rds
    checksum: sha256:e53b16a00d2e4089c44a0d991f819daa76e4ba438d71cd9f0c12b14c589561e5
  rosenwald:
    url: https://raw.githubusercontent.com/bioc/fabiaData/b26d49edc3b8444774d0744c2352b75c3a9c2f67/data/DLBCL_B.RData
    checksum: sha256:eb1668642cade64df1dca8d245a26f4d6f83ea80a74921c689c2006f066b018f
  buettner:
    url: https://raw.githubusercontent.com/BatzoglouLabSU/SIMLR/c94b2b1e088caadbca683cc07c4fc700e216a495/data/Test_1_mECS.RData
    checksum: sha256:a0bba59144abddca524b6b675eaf1868012da8b19c874121bddc4d33f36effb4
  treutlein:
    url: https://raw.githubusercontent.com/wikiselev/SC3-old/68364dfc47c62dfd8d10e9880d733252f4d49405/data/treutlein.rda
    checksum: sha256:501569f925d92e0f8a6376a8ac4813538944b939014fae7127c00ed2f4f90a35
  yan:
    url: https://raw.githubusercontent.com/hemberg-lab/SC3/5f5161b1aea7dacaad14eb2433b568bbfbd85b8a/data/yan.rda
    checksum: sha256:04dbe1de78f59e157da8c438295d07b7c8694effe2e3adffa12c18fcd69c0a26
  crc:
    url: https://raw.githubusercontent.com/peterawe/CMScaller/401b5fa77748c651b1109c315faa24852ea7e720/data/crcTCGAsubset.rda
    checksum: sha256:6367bea1b25b4c06f60c2e8c81f79dcd825941928f4555c42cc584304f027874
  asthma-nasal:
    url: https://raw.githubusercontent.com/bioc/ClassifyR/c1585acb96f4378865d8e973fdbe118ba7df8812/data/asthma.RData
    checksum: sha256:c5524c3cf6a21710c0c97dda45352c0795ce82fdee7bd474fe45a9c8edcb7238
  platelets:
    url: https://raw.githubusercontent.com/bioc/GRridge/e2faa449ab327c5105d5be242090e51aca67592d/data/dataWurdinger.rda
    checksum: sha256:82ab0c5ca140404ce3dbec1e59f4a3e7c467f4c4b047dfcf148ab46a812a0cdb
  lymphocytes:
    url: https://raw.githubusercontent.com/bioc/OVESEG/ec068d028304c81830f2ccf1734826c6325b878d/data/countBT.rda
    checksum: sha256:865f67a06ee6114e45ea31542a0f72e9b47dc0be5127c9621de91cc65b586c36
  covid-critical-rna:
    url: https://raw.githubusercontent.com/fernandoPalluzzi/SEMdata/a639cc3e935357fbb4e52d5b5637484ff567d3e9/data/COVID19data.RData
    checksum: sha256:5b60d1230a09777aedf35cdfda4897f9b62a0fb48f167d6e02864cfe6061625d
  tcga-laml-fab:
    url: https://raw.githubusercontent.com/cran/iClusterVB/f8069f83c2ebca68f5a15e9594ba8b3cfddb47f7/data/laml.rda
    checksum: sha256:8789f180c411258efb6c9c8dbf72f43790cb06c2438e829aa35aa2b05ad12160
  tcga-lihc-rna:
    url: https://raw.githubusercontent.com/Haocan223/MetaGSCA/7d51dbd863ea701496544d2186224f3f33f7d0cc/data/LIHC.RData
    checksum: sha256:e0f36832df45c5fa9096e2c08760174ebd957256c3a0a10875682c8c870adfb5
  tcga-thca-rna:
    url: https://raw.githubusercontent.com/Haocan223/MetaGSCA/7d51dbd863ea701496544d2186224f3f33f7d0cc/data/THCA.RData
    checksum: sha256:2d96aabb10779bfa49b30f5d13f5b8decf8739303e5fd099b3151440ce95f150
  tcga-hnsc-rna:
    url: https://raw.githubusercontent.com/Haocan223/MetaGSCA/7d51dbd863ea701496544d2186224f3f33f7d0cc/data/HNSC.RData
    checksum: sha256:f165b4db1d8eb387f4211c01a45b682070ec972c0c24638248c489628a394402
  primary-cancers-mirna:
    url: https://raw.githubusercontent.com/cran/msgl/cf17aba4d6625e338de374ca5b24f9164167d089/data/PrimaryCancers.RData
    checksum: sha256:e166307a6495e03d61d9d8df2a567617f7e6884f25d05ec280b40bd70d4f6853
  tissues:
    url: https://raw.githubusercontent.com/cran/dslabs/42d0a80781b321d1ef7391bc762485847c6ee0ac/data/tissue_gene_expression.rda
    checksum: sha256:3580fed05dd68eb600a39d54fc919bcf30e0c3db3d0123270d11a6b0965d3e1c
  medulloblastoma-rna:
    url: https://raw.githubusercontent.com/cran/MBMethPred/e5ecb8690f8160925721647fdef8a6eab8950f25/data/Data3.RData
    checksum: sha256:dea4171426eec39282f198822c173146e99437cef208d7f03e2c0be672d84558
  medulloblastoma-methylation:
    url: https://raw.githubusercontent.com/cran/MBMethPred/e5ecb8690f8160925721647fdef8a6eab8950f25/data/Data2.RData
    checksum: sha256:20a652a7797a61a591e4ffbb66239d79c71835467b5856159f1d990731fac0b1
  cit-bladder:
    url: https://raw.githubusercontent.com/bioc/CoRegNet/20728cd1097bcb5dfa798f8a16a5294154f9d1a0/data/CIT_BLCA_EXP.RData
    checksum: sha256:469e92b4e7a2518a52c6e3d736d0bfeebb91f710bbb3998c7a2834527ce9b86a
  cit-bladder-labels:
    url: https://raw.githubusercontent.com/bioc/CoRegNet/20728cd1097bcb5dfa798f8a16a5294154f9d1a0/data/CIT_BLCA_Subgroup.RData
    checksum: sha256:190ba10a820d338b9078bed0a1921093a694715378e07e57d5fd818eb2e9d5fb
  sepsis:
    url: https://raw.githubusercontent.com/matianzhou/CAMO/b4803dd5ce938d14cb0599af00382a711074b886/data/hs.RData
    checksum: sha256:e4013684ffadfc3efd7c3219b5dffd3043518bc87fe3c7db335cde972409a183
  breast-gse42568:
    url: https://raw.githubusercontent.com/cran/GSSTDA/0053eb25ba63df3ac4aacd7c9edcd6f1b9eea568/data/full_data.rda
    checksum: sha256:1a6041d9bb4672f7f6d34f5dc6d3033129d446541fa636ee131c588deeee0c82
  breast-gse42568-labels:
    url: https://raw.githubusercontent.com/cran/GSSTDA/0053eb25ba63df3ac4aacd7c9edcd6f1b9eea568/data/case_tag.rda
    checksum: sha256:d557e2e8f7703a822fd9942a11ccfb6996f386a49978c06f9c96a79657dc288c
  hcc-methylation:
    url: https://raw.githubusercontent.com/cran/movieROC/dfeffa02bda84ad77d6071c251c3118e40bfc240/data/HCC.rda
    checksum: sha256:adbd22e223f3a0007acf97a6dbad5162d69f0c3c479de07cf5f3145cf15c69f4
  arthritis-methylation:
    url: https://raw.githubusercontent.com/cran/omicwas/42b47895f49f10fc4cc7dc8d70768ecca3aacb5a/data/GSE42861small.RData
    checksum: sha256:53a605584a52a2ff46d329215342d2b1f0d11fef0ba0b5626845089b0a861062
  cptac-colon:
    url: https://raw.githubusercontent.com/califano-lab/NaRnEA/36b8fdbc5312bc709a9af90abbe8c6f3f44b1575/data/CPTAC_COAD.rda
    checksum: sha256:bd15878875dcb6159466bff0b52ca2013af9ebee30e053a21d628e5e0a4839f4
  breast-plasma:
    url: https://raw.githubusercontent.com/cran/lilikoi/1caf63620ae215bfc9fa696b5c96ca8a4191f53f/inst/extdata/plasma_breast_cancer.csv
    checksum: sha256:9e87ecdd0026f4a0b0bc77bb8e462f9da08036528e491cb6fd87c5962c02913f
  metab-kidney:
    url: https://raw.githubusercontent.com/dfci/pancanmet_analysis/688a08b0f8090e88200466137297f07ee01a9394/data/metabolomics/KIRC/KIRC_metdata.csv
    checksum: sha256:f464bb2671a77034657abbeff3f4fb90b8e1f222cefe0465d01724ec9aeca6b7
  metab-breast:
    url: https://raw.githubusercontent.com/dfci/pancanmet_analysis/688a08b0f8090e88200466137297f07ee01a9394/data/metabolomics/BRCA/BRCA_metdata.csv
    checksum: sha256:e97fb6dba51b00601ea1130f6f10db280f40b819275fe00cc17072d8c3146fff
  metab-pancreas:
    url: https://raw.githubusercontent.com/dfci/pancanmet_analysis/688a08b0f8090e88200466137297f07ee01a9394/data/metabolomics/PAAD/PAAD_metdata.csv
    checksum: sha256:deeeb08a7f079b568193c5252c3ef981bc04f6fdd32652fc01a517ecde7d9cd1
  renal-stool:
    url: https://raw.githubusercontent.com/borenstein-lab/microbiome-metabolome-curated-data/89a519d8c832008fbc6e650453e83e2f04858d02/data/processed_data/WANG_ESRD_2020/mtb.tsv
    checksum: sha256:69e9a49bc9d75d8078f6c69280a837ed29b8d169d971a1a38d9d45a565d626cf
  renal-stool-labels:
    url: https://raw.githubusercontent.com/borenstein-lab/microbiome-metabolome-curated-data/89a519d8c832008fbc6e650453e83e2f04858d02/data/processed_data/WANG_ESRD_2020/metadata.tsv
    checksum: sha256:f8b75241f52b38933ab849c202c72576c7058736bec24ae3bdc1c9aedbd06f3c
  hmp-sites:
    url: https://raw.githubusercontent.com/cran/mixOmics/afb4ed352bd4e2e2ce8c072793e7de9943cda67f/data/diverse.16S.rda
    checksum: sha256:8a1d4648c8b45963e308b2dc65e337de0233ee8e90d6c10984cc4f2f3e999a3a
  cirrhosis-stool:
    url: https://raw.githubusercontent.com/knights-lab/MLRepo/4bbfee98c911d861c40664e93fa1dee28bb415da/datasets/qin2014/taxatable.txt
    checksum: sha256:38309fc403b59db6b156787aec638e11690a45c262b7c5141c96c921f689bc5d
  cirrhosis-stool-labels:
    url: https://raw.githubusercontent.com/knights-lab/MLRepo/4bbfee98c911d861c40664e93fa1dee28bb415da/datasets/qin2014/task-healthy-cirrhosis.txt
    checksum: sha256:ee7c5a1aa67725513dd6c786b01f1623796e568e8164d51e7d59b9206769d4d3
  crohn-16s:
    url: https://raw.githubusercontent.com/cran/themetagenomics/78bc672f2ab5d21a8d349b922c76c59ffc4ccac2/data/gevers.RData
    checksum: sha256:fe42b30a53a2bdbbf337ddb04ff889d1a138295d186421d4af1b49f4465a5b6a
  breast-expo:
    url: https://raw.githubusercontent.com/bioc/genefu/1ef27ec808243b898edd4e61d1a2436bb947d0b7/data/expos.rda
    checksum: sha256:5da68919b465bba817ad7896b1bf0ac75f6e89073ce4c89bcc94451f3238b369
  breast-vdx:
    url: https://raw.githubusercontent.com/bioc/genefu/1ef27ec808243b898edd4e61d1a2436bb947d0b7/data/vdxs.rda
    checksum: sha256:92a22d4b2811f2cb40620ab20190d3287e9b8c91ce2f6b52de058c5267bd2fab
  aml-verhaak:
    url: https://raw.githubusercontent.com/metaOmics/metaOmics/7626982219db4646c3c5ecf721a75d59914915e1/data/example/study1.csv
    checksum: sha256:877e7a1c5d96f366b2a03a7f16d6444abf6e80f7b6fc3c78d3a2e356d142e8ff
    file: aml-study1.csv
  aml-verhaak-labels:
    url: https://raw.githubusercontent.com/metaOmics/metaOmics/d066250e209ac4b0f3601e0b6ded2a08754e8df6/data/example/leukemia/study1.label.csv
    checksum: sha256:4eee92f54daccc76a466b02aad0a9506d4a284042ebd3f59266a9764d80cc148
    file: aml-study1.label.csv
  aml-balgobind:
    url: https://raw.githubusercontent.com/metaOmics/metaOmics/7626982219db4646c3c5ecf721a75d59914915e1/data/example/study2.csv
    checksum: sha256:baef71e19fa9cb2bbf3274bb1447e24ef395abece41dcbfa477f5ee24f281610
    file: aml-study2.csv
  aml-balgobind-labels:
    url: https://raw.githubusercontent.com/metaOmics/metaOmics/d066250e209ac4b0f3601e0b6ded2a08754e8df6/data/example/leukemia/study2.label.csv
    checksum: sha256:4e586141bef0f90fd68282035dcbd1df7b4434213a0238af4ed62a7fa1d8b506
    file: aml-study2.label.csv
  medulloblastoma:
    url: https://raw.githubusercontent.com/BaderLab/netDx/6f770f7f2543a0783fec0a2d017fe4dfbd73e9a0/netDx.examples/data/MBlastoma.rda
    checksum: sha256:93c8ceb80d9117946b0e8cf638071cf8e4f82fae85bf1ed378965ea827de0053
  glioma:
    url: https://raw.githubusercontent.com/cran/Spectrum/a4c7bb0de877d49224977d64314404a2a7cbd1b5/data/brain.rda
    checksum: sha256:228d85c0c7e8ef98c27383a31a82c0ae2dea6e5fdd3ec16414841873f0af7cf7
    file: Spectrum-brain.rda
  glioblastoma:
    url: https://raw.githubusercontent.com/bioc/CancerSubtypes/155fc8f26bff88995f36b44eedcc433dab420585/data/GeneExp.rda
    checksum: sha256:b2b52dda91926a1456fa56ebe2095fda7088ab229feec5e330fbff9364333354
  breast-agilent:
    url: https://raw.githubusercontent.com/drjingma/netgsa/db6bba8c38eee36dee9242ca53e8dc8c288bfb30/data/breastcancer2012.rda
    checksum: sha256:5c27eeb3fdce3b201b85f8728a01d59ad278ae6de33eda8f044d924135e939d5
  breast-protein:
    url: https://raw.githubusercontent.com/PayneLab/cptac/35aa18de792358b09c689bf62bfc257532aa31bd/cptac/data/data_awg_brca/awg_brca_v5.4/prosp-brca-v5.4-public-proteome-ratio-norm-NArm.gct.gz
    checksum: sha256:16467daa8878fa59d4ff5539795980fb6804125befaa35b3d846c926d162bee6
  breast-protein-labels:
    url: https://raw.githubusercontent.com/PayneLab/cptac/35aa18de792358b09c689bf62bfc257532aa31bd/cptac/data/data_awg_brca/awg_brca_v5.4/prosp-brca-v5.4-public-sample-annotation.csv.gz
    checksum: sha256:cab9a93356add8c46749002ef7a48fa752f87a1c89830a12bebf2934e28248a0
  colon-rna:
    url: https://raw.githubusercontent.com/PayneLab/cptac/512dfc73f6ec990edc86eb7bdc198545847617c5/cptac/data_colon/transcriptomics.gz
    checksum: sha256:97e185a1d3ba09dde6068674599e1c0f7ecda991688ef002bbdca0b6cd0c9043
    file: colon-transcriptomics.gz
  colon-rna-labels:
    url: https://raw.githubusercontent.com/PayneLab/cptac/512dfc73f6ec990edc86eb7bdc198545847617c5/cptac/data_colon/clinical.tsi.gz
    checksum: sha256:db783e273254a8997bf3c718f0f3bab6ec8c65b9cabfcc8778fd69c8ce12247c
    file: colon-clinical.tsi.gz
  colorectal-rna:
    url: https://raw.githubusercontent.com/mahmoodlab/SurvPath/3f73ddd6705ec67d643020c5bb04fb13f9f382cc/datasets_csv/raw_rna_data/xena/coadread/rna_clean.csv
    checksum: sha256:f0788c6bf91e6d72d7aaeaafa9beb421174baeb4d467614fde1c058af626daec
    file: coadread-rna_clean.csv
  cms-labels:
    url: https://raw.githubusercontent.com/Sage-Bionetworks/crc-cms-kras/310d7ede8d34484536fefb0ac9264390194ec49c/020717/cms_labels_public_all.txt
    checksum: sha256:9ab613c855f0e31dfdcf417fd5c6f4dfb064cb482132855025e7e3eae7a881b1
  bladder-rna:
    url: https://raw.githubusercontent.com/mahmoodlab/SurvPath/3f73ddd6705ec67d643020c5bb04fb13f9f382cc/datasets_csv/raw_rna_data/xena/blca/rna_clean.csv
    checksum: sha256:ac606737d57ff0a5dc7f2c1c1901704ee46bbae0336a081ded1715540dcb5535
    file: blca-rna_clean.csv
  bladder-methylation:
    url: https://raw.githubusercontent.com/joanzz/CFC/810a2d26f51634757de5020fbd91f55eafb6ef5f/data/methylation.rda
    checksum: sha256:a0105013d6fc9c446bd4665dc504027e1b8d22ec226e46e62c1d2908112d4a19
    file: blca-methylation.rda
