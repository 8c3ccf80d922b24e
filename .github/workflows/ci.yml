name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The whole suite, with Debian's real hosts.
  test:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --init
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git make python3
      - uses: actions/checkout@v6
      - run: bash .ci/run

  # Each system builds its own wheel and installs it without a compiler. It then loads every plugin
  # through the native library, analyses files, and runs the tests that need no Debian package.
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, macos-15-intel, windows-latest]
        python: ["3.10", "3.13"]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: pip install build pytest
      - run: python -m build --wheel
      - run: "pip install --only-binary :all: dist/*.whl"
      # From here on, only the installed package can be imported.
      - run: rm -r chordplugins
      - run: python tools/try_installed.py
      - run: chordplugins install --dir "$RUNNER_TEMP/vamp"
      - run: chordplugins doctor --dir "$RUNNER_TEMP/vamp"
      - run: pytest tests/harmony tests/audio/test_stream.py

  # The wheels of a release, all cross-built on one machine.
  wheels:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: make wheels
      - uses: actions/upload-artifact@v6
        with:
          name: dist
          path: dist/
