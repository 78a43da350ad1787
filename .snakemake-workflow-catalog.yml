usage:
  mandatory-flags:
    desc: >-
      None are needed. As a deployed module, the workflow needs its Python package beside
      Snakemake: pip install git+URL@TAG, with the address and tag of the module.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
