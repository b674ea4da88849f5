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
      - name: Plan the sample with a copy of the bundle
        run: |
          mkdir "$RUNNER_TEMP/Fábrica São João"
          cp -a dist/Coilplan "$RUNNER_TEMP/Fábrica São João/"
          cd "$RUNNER_TEMP"
          coilplan="./Fábrica São João/Coilplan/coilplan-cli"
          "$coilplan" sample sample.xlsx
          "$coilplan" plan sample.xlsx --time-limit 10 --pdf sheets.pdf --xlsx plan.xlsx --json plan.json
          "$coilplan" plan sample.xlsx --method repetition --json quick.json
          python "$GITHUB_WORKSPACE/.ci/optimiser-ran.py" plan.json quick.json
      # An artifact keeps neither links nor the permission to run, so Linux gets an archive.
      - if: runner.os == 'Linux'
        run: tar -czf dist/Coilplan.tar.gz -C dist Coilplan
      - uses: actions/upload-artifact@v6
        with:
          name: Coilplan-${{ runner.os }}
          path: ${{ runner.os == 'Linux' && 'dist/Coilplan.tar.gz' || 'dist/Coilplan' }}
          if-no-files-found: error
