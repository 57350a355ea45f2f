#!/usr/bin/env bash
# Usage: cross.sh ATSP, where ATSP is the command built for this machine.
# Builds and installs for aarch64 Linux and for Windows, and runs the result under qemu and Wine.
# It needs a Rust with both targets, and Debian's g++-aarch64-linux-gnu, qemu-user, mingw-w64 and wine.
# shellcheck disable=SC2317 # `check` calls the functions.
native=$(realpath -e "${1:?usage: cross.sh ATSP}") || exit
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"

# build_and_use TOOLCHAIN CMAKE_ARGUMENT...
build_and_use() {
    local name=$1 toolchain=--toolchain=$checkout/cmake/$1.cmake
    shift
    cmake -S "$checkout" -B "build-$name" "$toolchain" "${cargo_settings[@]}"
    cmake --build "build-$name"
    cmake --install "build-$name" --prefix "$name"
    consume C "$toolchain" -DCMAKE_PREFIX_PATH="$work/$name" "$@" -- "$consumer/api.c"
    consume CXX "$toolchain" -DCMAKE_PREFIX_PATH="$work/$name" "$@" -- "$consumer/api.cpp" "$checkout"/c-examples/*.cpp
}

# same_tour_as_here COMMAND...: a seed gives one tour on every processor and vector unit.
same_tour_as_here() {
    "$native" generate crane 100 >crane.atsp
    "$native" solve crane.atsp --json | tr -d ' \n' | grep -o '"tour":[^]]*' >here
    "$@" solve crane.atsp --json | tr -d ' \r\n' | grep -o '"tour":[^]]*' >there
    cmp here there
}

for_aarch64() {
    build_and_use aarch64-linux-gnu
    test -s aarch64-linux-gnu/share/man/man1/atsp.1
    same_tour_as_here qemu-aarch64 -L /usr/aarch64-linux-gnu aarch64-linux-gnu/bin/atsp
}

for_windows() {
    local name=x86_64-w64-mingw32
    export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=" WINEPATH="$work/$name/bin;$work/shim"
    # Rust needs this DLL of Windows 10, and Wine 8 lacks it.
    mkdir shim
    "$name-gcc" -shared -x c - -o shim/bcryptprimitives.dll -ladvapi32 <<<'
        unsigned char SystemFunction036(void *, unsigned long);
        int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }'
    wineboot --init
    build_and_use "$name" -DCMAKE_EXE_LINKER_FLAGS=-static
    diff <(declared_functions) <("$name-objdump" -p "$name/bin/libatsp.dll" | sed -n '/Name Pointer\] Table/,/^$/s/^.*[0-9]\] //p' | sort)
    same_tour_as_here wine "$name/bin/atsp.exe"
    wineserver --wait
}

check_with aarch64-linux-gnu-g++ "aarch64, under qemu" for_aarch64
check_with wine "Windows, under Wine" for_windows
finish
