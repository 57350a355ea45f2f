#!/usr/bin/env bash
# Installs libatsp, moves the prefix, deletes the build tree, and then uses it from every language.
# ATSP_CARGO_PROFILE=dev makes a quicker build, and skips the check of its size.
# shellcheck source=tests/packaging/common.sh disable=SC2317 # `check` calls the functions.
source "$(dirname "$0")/common.sh"
prefix=$work/moved
from_prefix=-DCMAKE_PREFIX_PATH=$prefix
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig JULIA_DEPOT_PATH=$work/julia

install_and_move() {
    cmake -S "$checkout" -B build "${cargo_settings[@]}" -DCMAKE_INSTALL_PREFIX=/opt/atsp -DCMAKE_INSTALL_LIBDIR=lib
    cmake --build build
    DESTDIR=$work/staged cmake --install build
    cpack --config build/CPackConfig.cmake -B packages
    mv staged/opt/atsp "$prefix"
    rm -r build staged
    if grep -rIlF -e "$checkout/" -e "$work/" "$prefix"; then false; fi
}

installed_command() {
    solves_a_file "$prefix/bin/atsp"
    grep -q '^\.TH' "$prefix/share/man/man1/atsp.1"
    bash -c "source '$prefix/share/bash-completion/completions/atsp.bash' && complete -p atsp"
    grep -q solve "$prefix/share/zsh/site-functions/_atsp"
    grep -q solve "$prefix/share/fish/vendor_completions.d/atsp.fish"
}

exports_and_needs() {
    diff <(declared_functions) <(nm -D --defined-only -j "$prefix/lib/libatsp.so" | sort)
    diff <(declared_functions) <(nm -g --defined-only -j "$prefix/lib/libatsp.a" | sort)
    objdump -p "$prefix/lib/libatsp.so" >dynamic
    grep -E 'SONAME +libatsp\.so\.[0-9]+$' dynamic
    if grep NEEDED dynamic | grep -vE ' (lib(c|m|dl|pthread|gcc_s)\.so|ld-linux)'; then false; fi
}

is_small() {
    strip -o stripped.so "$prefix/lib/libatsp.so"
    [ "$(stat -c %s stripped.so)" -lt 2000000 ]
}

# A binding adds its start tours one by one, to options that are always new.
bindings_are_whole() {
    local binding
    for binding in include/atsp.hpp share/atsp/fortran/atsp_c.inc share/atsp/julia/src; do
        declared_functions | grep -vx atsp_options_set_start_tour >wanted
        if grep -rhoE 'atsp_[a-z0-9_]+' "$prefix/$binding" | sort -u | comm -23 wanted - | grep .; then false; fi
    done
}

# shellcheck disable=SC2046 # pkg-config prints several words.
with_pkg_config() {
    code_block README.md c 1 >readme.c
    for program in readme.c "$consumer/api.c"; do
        cc -Wall -Wextra -Werror "$program" $(pkg-config --cflags --libs atsp) -o shared
        LD_LIBRARY_PATH=$prefix/lib ./shared
    done
    cc -static "$consumer/api.c" $(pkg-config --static --cflags --libs atsp) -o static
    ./static
}

refuses_a_later_version() {
    mkdir later
    printf '%s\n' 'cmake_minimum_required(VERSION 3.21)' 'project(later C)' 'find_package(atsp 99 REQUIRED)' >later/CMakeLists.txt
    if cmake -S later -B later/build "$from_prefix" 2>later/log; then false; fi
    grep 'version: ' later/log
}

# The other library panics and recovers, so that both need their own unwinding code.
beside_another_rust_library() {
    echo '#[no_mangle] pub extern "C" fn other() -> i32 { std::panic::catch_unwind(|| panic!()).map_or(0, |()| 1) }' >other.rs
    rustc --crate-type=staticlib -O -Clto other.rs
    echo 'int other(void), use_atsp(void); int main(void) { return other() + use_atsp(); }' >both.c
    cc -c -Dmain=use_atsp -I"$prefix/include" "$consumer/api.c"
    cc both.c api.o libother.a "$prefix/lib/libatsp.a" -lm -o both
    ./both
    cc both.c api.o "$prefix/lib/libatsp.a" libother.a -lm -o both
    ./both
}

# from_the_manual PAGE LANGUAGE FILE OUTPUT: builds a page's first program with its CMake project.
from_the_manual() {
    mkdir "$2"
    code_block "$1" cmake 1 >"$2/CMakeLists.txt"
    code_block "$1" "$2" 1 >"$2/$3"
    cmake -S "$2" -B "$2/build" "$from_prefix"
    cmake --build "$2/build"
    [ "$("$2/build/main")" = "$4" ]
}

from_cpp() {
    from_the_manual docs/cpp.md cpp main.cpp "length 10: 0 1 3 2"
    code_block docs/cpp.md cpp 2 >manual.cpp
    consume CXX "$from_prefix" -- "$work/manual.cpp" "$consumer/api.cpp" "$checkout"/c-examples/*.cpp
}

from_fortran() {
    from_the_manual docs/fortran.md fortran main.f90 "length 10: 1 2 4 3"
    code_block docs/fortran.md fortran 2 >manual.f90
    consume Fortran "$from_prefix" -- "$work/manual.f90" "$consumer/api.f90" "$checkout"/bindings/fortran/examples/*.f90

    # With no CMake and no `stat`: a failure ends the program with its message.
    echo 'use atsp; type(atsp_result) :: best; call atsp_solve(reshape([1, 2], [1, 2]), best); end' >fails.f90
    # shellcheck disable=SC2046
    gfortran "$(pkg-config --variable=fortran_source atsp)" fails.f90 $(pkg-config --libs atsp) -o fails
    if LD_LIBRARY_PATH=$prefix/lib ./fails 2>message; then false; fi
    grep 'atsp: the matrix must be square' message
}

from_julia() {
    local package=$prefix/share/atsp/julia
    code_block docs/julia.md julia 1 >first.jl
    code_block docs/julia.md julia 2 >manual.jl
    [ "$(julia --project="$package" first.jl)" = "length 10: 1 2 4 3" ]
    for program in manual.jl "$package"/examples/*.jl "$package/test/runtests.jl"; do
        julia --project="$package" "$program"
    done
}

# shellcheck disable=SC2046
on_two_ranks() {
    mpicc -std=c99 -Wall -Wextra -Werror "$checkout"/c-examples/mpi*.c $(pkg-config --cflags --libs atsp) -lm -o ranks
    # Shared memory alone: the ranks need no network.
    LD_LIBRARY_PATH=$prefix/lib timeout 120 mpirun --allow-run-as-root --oversubscribe \
        --mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none -n 2 ./ranks
}

archive_without_rust() {
    mkdir unpacked no-rust
    tar -xf packages/*.tar.gz -C unpacked --strip-components=1
    for tool in ar as awk cc cmake ctest grep ld make mktemp ranlib sh tr uname; do ln -s "$(command -v "$tool")" no-rust; done
    # shellcheck disable=SC2123
    PATH=$work/no-rust
    solves_a_file unpacked/bin/atsp
    consume C -DCMAKE_PREFIX_PATH="$work/unpacked" -- "$consumer/api.c"
}

debian_package() {
    dpkg-deb --field packages/*.deb Depends | grep libc6
    dpkg-deb --extract packages/*.deb debian
    solves_a_file debian/usr/bin/atsp
    consume C -DCMAKE_PREFIX_PATH="$work/debian/usr" -- "$consumer/api.c"
}

check "build, install with DESTDIR, package, and move the prefix" install_and_move
[ $failed = 0 ] || finish
check "the command, its man page and completions" installed_command
check "only atsp_* is exported, and only the C runtime needed" exports_and_needs
[ "$profile" != release ] || check "the stripped library is under 2 MB" is_small
check "every binding calls every function" bindings_are_whole
check "C by find_package" consume C "$from_prefix" -- "$consumer/api.c"
check "find_package refuses a later version" refuses_a_later_version
check "C by add_subdirectory" consume C -DSOURCE="$checkout" "${cargo_settings[@]}" -- "$consumer/api.c"
check_with pkg-config "C by pkg-config" with_pkg_config
check "linked statically beside another Rust library" beside_another_rust_library
check_with g++ "C++ with g++" from_cpp
check_with clang++ "C++ with clang++" consume CXX "$from_prefix" -DCMAKE_CXX_COMPILER=clang++ -- "$consumer/api.cpp"
check_with gfortran "Fortran" from_fortran
check_with julia "Julia" from_julia
check_with mpirun "MPI" on_two_ranks
check "the archive, with no Rust on the PATH" archive_without_rust
[ ! -e /etc/debian_version ] || check "the .deb" debian_package
finish
