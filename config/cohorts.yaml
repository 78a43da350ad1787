# The real cohorts, and the benchmark that `snakemake cohorts` runs on them. It is merged with
# config.yaml, and your own config over both. docs/cohorts.md explains every key.

benchmark:
  in_snapshot: true

  # Merged over the methods of config.yaml, for the benchmark alone.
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
      replicates: 3
      methods: [auto, vbvarsel, kmeans_silhouette, kmeans]
      vary: &told_and_not
        auto: [{}, {n_clusters: [known]}]
    # The slow methods get the variables of largest variance, as they do in practice.
    top_variable:
      title: the 2,000 variables of largest variance
      from: development
      change: {top_variable: 2000}
      methods: [consensus_kmeans, consensus_cluster_plus, varsellcm_bic, sparse_kmeans, sparse_hclust]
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
      replicates: 3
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
          title: Two layers that each halve four clusters
          samples: 200
          clusters: 4
          as_layers: true
          blocks:
            narrow: {p: 100, relevant: 20, groups: [0, 0, 1, 1], shift: 2}
            wide: {p: 1000, relevant: 40, groups: [0, 1, 0, 1], shift: 2, unit: 100}
        with_mutations:
          title: Expression and mutations that each halve four clusters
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
    clouds: {repeats: 6}
    speed: {repeats: 3}
    calibration: {repeats: 5}

cohorts:
  alizadeh-2000-v1:
    group: alizadeh-2000
    credit: Alizadeh 2000
    classes: clusters of expression
    table: {source: alizadeh-2000-v1, reader: labelled_genes}
    labels: {column: label}
  alizadeh-2000-v2:
    group: alizadeh-2000
    credit: Alizadeh 2000
    classes: diagnosis
    table: {source: alizadeh-2000-v2, reader: labelled_genes}
    labels: {column: label}
  alizadeh-2000-v3:
    group: alizadeh-2000
    credit: Alizadeh 2000
    classes: diagnosis, and clusters of expression
    table: {source: alizadeh-2000-v3, reader: labelled_genes}
    labels: {column: label}
  alon-1999:
    credit: Alon 1999
    classes: tumour or normal
    table: {source: alon, at: [alon, x], scale: intensity}
    labels: {at: [alon, y]}
  bhattacharjee-2001:
    credit: Bhattacharjee 2001
    classes: diagnosis
    table: {source: bhattacharjee-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  bittner-2000:
    credit: Bittner 2000
    classes: clusters of expression
    table: {source: bittner-2000, reader: labelled_genes}
    labels: {column: label}
  chen-2002:
    credit: Chen 2002
    classes: tumour or normal
    table: {source: chen-2002, reader: labelled_genes}
    labels: {column: label}
  dyrskjot-2003:
    credit: Dyrskjot 2003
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
    credit: Golub 1999
    classes: diagnosis
    table: {source: golub-1999-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  golub-1999-v2:
    group: golub-1999
    credit: Golub 1999
    classes: diagnosis
    table: {source: golub-1999-v2, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  gordon-2002:
    credit: Gordon 2002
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
    credit: Khan 2001
    classes: diagnosis
    table: {source: khan-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  lapointe-2004-v1:
    group: lapointe-2004
    credit: Lapointe 2004
    classes: clusters of expression
    table: {source: lapointe-2004-v1, reader: labelled_genes}
    labels: {column: label}
  lapointe-2004-v2:
    group: lapointe-2004
    credit: Lapointe 2004
    classes: normal tissue, and clusters of expression
    table: {source: lapointe-2004-v2, reader: labelled_genes}
    labels: {column: label}
  lazar-2013-mirna:
    credit: Lazar 2013
    classes: diagnosis
    table: {source: nsclc, at: [nsclc, x]}
    labels: {at: [nsclc, clinical], id_column: Patid, column: Type}
  metab-brain:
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
    credit: Pomeroy 2002
    classes: diagnosis
    table: {source: pomeroy-2002-v1, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  pomeroy-2002-v2:
    group: pomeroy-2002
    credit: Pomeroy 2002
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
    credit: Singh 2002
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
    credit: Su 2001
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
    credit: West 2001
    classes: diagnosis
    table: {source: west-2001, reader: labelled_genes, scale: intensity}
    labels: {column: label}
  witten-2010-cervical:
    credit: Witten 2010
    classes: tumour or normal
    table: {source: cervical, at: [cervical], samples_in: columns, scale: counts}
    labels: {from_id: "^."}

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
