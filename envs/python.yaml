# The lower bounds of pyproject.toml, since conda-forge does not carry every version that pip pins.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anndata>=0.11
  - charset-normalizer>=3.3
  - filelock>=3.25
  - jinja2>=3.1
  - joblib>=1.4
  - jsonschema>=4.20
  - matplotlib-base>=3.9
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pooch>=1.8
  - psutil>=5.9
  - pyarrow>=16
  - pyyaml>=6
  - rdata>=1.0
  - requests>=2.32
  - scikit-learn>=1.6
  - scipy>=1.13
  - seaborn>=0.13
  - statsmodels>=0.14
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - xlrd>=2.0.1
