name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --component clippy,rustfmt && rustup default 1.95
      - run: .ci/run
      - run: tests/install

  # These runners have no flam3 and no X server, so they run the tests that need only an adapter and ffmpeg.
  others:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, install: brew install ffmpeg parallel }
          - { os: windows-latest, install: choco install --no-progress --yes ffmpeg }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: ${{ matrix.install }}
      - run: cargo run --locked -- render fern -o fern.png
      - run: cargo test --locked --lib
      - name: Large jobs and files
        if: ${{ !cancelled() }}
        run: "cargo test --locked --test main -- scale:: platforms:: library::"
      - name: Pictures
        if: ${{ !cancelled() }}
        run: "cargo test --locked --test main -- attractors:: exact:: formulas:: warp:: solid::"
