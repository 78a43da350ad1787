channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0.1
  - pandas>=2.2.2
  - scikit-learn>=1.6
  - scipy>=1.13
  - pip
  - pip:
      - stepmix==3.0.0
