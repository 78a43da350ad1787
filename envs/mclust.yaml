# The fit rule runs the command from Python, so the environment needs NumPy too.
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0.1
  - r-base>=4.2
  - r-mclust>=6.0
