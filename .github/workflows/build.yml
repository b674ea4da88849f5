name: Test and bundle

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements/*.txt
      - run: bash .ci/run

  bundle:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on systems no older than the one that built it.
        system: [windows-latest, ubuntu-24.04]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: requirements/*.txt
      - run: bash .ci/system-packages
      - run: python dev.py test
      - run: python dev.py bundle
      - run: python -m scripts.try_installation dist/Coilplan
      - if: runner.os == 'Windows'
        run: |
          choco install nsis --no-progress
          python dev.py installer
          .venv/Scripts/python -m scripts.try_installer dist/Coilplan-*-setup.exe
      # An artifact keeps neither links nor the permission to run, so Linux gets an archive.
      - if: runner.os == 'Linux'
        run: tar -czf dist/Coilplan.tar.gz -C dist Coilplan
      - uses: actions/upload-artifact@v6
        with:
          name: Coilplan-${{ runner.os }}
          path: ${{ runner.os == 'Linux' && 'dist/Coilplan.tar.gz' || 'dist' }}
          if-no-files-found: error
