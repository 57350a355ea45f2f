# Linux, macOS and Windows. The tests that need the public instances skip without them.
name: CI
on: [push, pull_request]
permissions:
  contents: read
defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
          check-latest: true
      - name: Rust
        run: cargo test --locked
      - name: C and C++, from the installed library
        run: |
          prefix=$(python -c 'import os; print(os.getcwd().replace(os.sep, "/"))')/prefix
          cmake -S . -B build -DATSP_CARGO_TARGET_DIR="$prefix-cargo"
          cmake --build build --config Release
          cmake --install build --config Release --prefix "$prefix"
          export PATH=$PWD/prefix/bin:$PATH
          for program in C:api.c CXX:api.cpp; do
            cmake -S tests/packaging/consumer -B "build-${program%:*}" -DCMAKE_PREFIX_PATH="$prefix" \
              -DLANGUAGE="${program%:*}" -DPROGRAMS="${program#*:}"
            cmake --build "build-${program%:*}" --config Release
            ctest --test-dir "build-${program%:*}" -C Release --output-on-failure
          done
          echo "CMAKE_ARGS=-DATSP_CARGO_TARGET_DIR=$prefix-cargo" >>"$GITHUB_ENV"
      - name: The wheel, built with the newest Python
        run: python -m pip wheel --no-deps --wheel-dir wheels .
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - name: The wheel, run on the oldest Python
        run: |
          python -m pip install "$(echo wheels/*.whl)[test]"
          python -m pytest
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: wheels

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: |
          oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$oldest" --profile minimal
          cargo "+$oldest" test --locked

  portable:
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        id: oldest
        with:
          python-version: "3.10"
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
          check-latest: true
      - run: python3 -m pip install ziglang==0.17.1 build abi3audit
      - run: bash tests/packaging/portable.sh
        env:
          ATSP_PYTHON: ${{ steps.oldest.outputs.python-path }}
      - uses: actions/upload-artifact@v4
        with:
          name: portable-${{ matrix.os }}
          path: target/portable/libatsp-*
