site_name: vbvarsel-workflow
site_description: A reproduction of VBVarSel, and subtypes and biomarkers from your own omics data
use_directory_urls: false  # so that the built pages open straight from the disk
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/hooks.py]
watch: [vbvarsel, config/README.md, results/README.md]

theme:
  name: material
  font: false  # nothing is fetched from the network
  features: [navigation.sections, navigation.footer, content.code.copy]
  palette:
    primary: blue grey
extra_css: [style.css]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.highlight
  - pymdownx.arithmatex: {generic: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false, warn_unknown_params: false}
            filters: ["!^_"]
            inherited_members: true
            members_order: alphabetical
            show_labels: false
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_bases: false
            show_source: false

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start: index.md
  - The reproduction:
      - Running it: reproducing.md
      - Its rules, and adding your own: workflow.md
      - What reproduces: differences.md
      - The recorded results: repository/results/snapshot/README.md
  - Tutorial: tutorial.md
  - How to:
      - Fit your own data: your-data.md
      - Go from file to figure: how-to/breast-tumours.md
      - Judge the clusters: how-to/trust.md
      - Check the samples: how-to/sample-checks.md
      - Adjust for batches: how-to/batches.md
      - Fit layers and categories: how-to/layers.md
      - Compare survival: how-to/survival.md
      - Use annotations, gene sets and mutations: how-to/annotations-and-gene-sets.md
      - Assign new samples, and get a signature: how-to/new-samples.md
      - Validate in other cohorts: how-to/validation.md
      - Compare your own method: compare.md
      - Work from R: how-to/r.md
      - Work from Python: how-to/python.md
  - Methods:
      - The default method: auto.md
      - Its mathematics: model-auto.md
      - The paper's model: model.md
      - The comparison methods: comparison-methods.md
      - Accuracy on real cohorts: cohorts.md
      - Speed: benchmark.md
  - Reference:
      - Commands: reference/commands.md
      - Files that are read: file-formats.md
      - Files that are written: outputs.md
      - "Python: estimators": reference/estimators.md
      - "Python: files and studies": reference/studies.md
      - "Python: analyses": reference/analysis.md
      - "Python: figures": reference/plotting.md
      - The workflow's config: repository/config/README.md
      - The workflow's results: repository/results/README.md
      - Glossary: glossary.md
  - For contributors: architecture.md

not_in_nav: /repository/
