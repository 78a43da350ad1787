channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - numpy=2.4.6
  - pandas=2.3.3
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - pip
  - pip:
      - stepmix==3.0.0
