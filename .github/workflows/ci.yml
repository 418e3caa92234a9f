name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages: PostgreSQL 15 in this release. It has no micromamba here,
    # and so leaves the later versions to the next job.
    container: debian:12
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: results
          path: |
            results
            regression.diffs

  versions:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        postgres: [16, 17, 18]
    container: postgres:${{ matrix.postgres }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test sql
        env:
          WERROR: 1
