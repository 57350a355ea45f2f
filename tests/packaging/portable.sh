#!/usr/bin/env bash
# Builds the archive and the wheel for old glibcs, through CMake's own run of Cargo, and uses both.
# It needs what packaging/portable.sh needs. ATSP_PYTHON names the interpreter that tries the wheel.
# shellcheck source=tests/packaging/common.sh disable=SC2317 # `check` calls the functions.
source "$(dirname "$0")/common.sh"
built=$cargo_folder/portable

the_archive() {
    mkdir unpacked
    tar -xf "$built"/libatsp-*.tar.gz -C unpacked --strip-components=1
    solves_a_file unpacked/bin/atsp
    consume C -DCMAKE_PREFIX_PATH="$work/unpacked" -- "$consumer/api.c"
    # The library brings its own unwinder, which must stop a panic as the system's does.
    cc -I unpacked/include "$checkout/tests/c_abi/programs/panic.c" "$work/unpacked/lib/libatsp.so" -Wl,-rpath,"$work/unpacked/lib" -o panic
    ./panic
}

the_wheel() {
    "${ATSP_PYTHON:-python3}" -m venv environment
    environment/bin/pip install --quiet --no-compile --only-binary :all: "$built"/libatsp-*manylinux*.whl
    code_block docs/languages.md python 1 >task.py
    does_the_task environment/bin/python task.py
    solves_a_file environment/bin/atsp
}

check "build, and check the versions of the symbols" bash "$checkout/packaging/portable.sh" "$built"
[ $failed = 0 ] || finish
check "the archive" the_archive
check "the wheel" the_wheel
finish
