# Your own data in the workflow: copy this file, change `file`, and run
#   snakemake --cores 2 --configfile config/example_study.yaml
# With a study in the config, the paper's jobs do not start.

studies:
  breast_cancer:
    # The workflow writes this file from scikit-learn's Wisconsin biopsies, so it runs offline.
    file: resources/examples/breast_cancer.csv
    # Any option of `vbvarsel fit`, with _ for -.
    label_column: diagnosis
    # Also run every comparison method, or those in a list.
    compare: true
