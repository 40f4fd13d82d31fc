name: CI
on:
  push:
  pull_request:
  # The long tests take too long for each push, and would rot if nothing ran them.
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    # Debian 12 has the versions of Verilator and Yosys that the tests are run with.
    container: rust:1-bookworm
    timeout-minutes: 240
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v6
        with:
          path: |
            /usr/local/cargo/registry
            target
          key: cargo-${{ hashFiles('Cargo.lock', 'scripts/install') }}
      - run: .ci/run
      - run: scripts/test --long
        if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
