name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  lint:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip, cache-dependency-path: envs/*.txt}
      - run: make lint docs

  test:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        target: [test, test-slow, test-conda]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11", cache: pip, cache-dependency-path: envs/*.txt}
      - uses: mamba-org/setup-micromamba@v2
        if: matrix.target == 'test-conda'
      - name: Install R and LaTeX
        if: matrix.target != 'test-conda'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends poppler-utils r-bioc-biobase \
            r-bioc-consensusclusterplus r-cran-mclust r-cran-survival texlive-latex-recommended
      - name: Keep the downloaded test data
        uses: actions/cache@v4
        with:
          path: resources/test-sources
          key: sources-${{ matrix.target }}-${{ hashFiles('config/*.yaml', 'tests/fixtures/sources.yaml') }}
      - run: make ${{ matrix.target }}
