#!/usr/bin/env bash
# Installs libatsp, moves the prefix, deletes the build tree, and then uses it from every language.
# Python has python.sh. ATSP_NEWER_JULIA names a second Julia to try.
# shellcheck source=tests/packaging/common.sh disable=SC2317 # `check` calls the functions.
source "$(dirname "$0")/common.sh"
prefix=$work/moved
from_prefix=-DCMAKE_PREFIX_PATH=$prefix
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig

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

links_of_the_manual() {
    local page link
    set +x
    cd "$prefix/share/doc/atsp"
    while IFS=: read -r page link; do
        [ -e "$(dirname "$page")/${link#](}" ] || echo "$page: ${link#](}"
    done < <(grep -rPo --include='*.md' '\]\([\w./-]+(?=[#)])' README.md docs) >"$work/dead"
    if grep . "$work/dead"; then false; fi
}

# shellcheck disable=SC2046 # pkg-config prints several words.
with_pkg_config() {
    code_block docs/languages.md c 1 >task.c
    for program in "$checkout/c-examples/minimal.c" "$consumer/api.c" task.c; do
        cc -Wall -Wextra -Werror "$program" $(pkg-config --cflags --libs atsp) -o shared
        ./shared
    done
    does_the_task ./shared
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
    code_block docs/languages.md cpp 1 >task.cpp
    # shellcheck disable=SC2046
    g++ -std=c++17 task.cpp $(pkg-config --cflags --libs atsp) -o task
    does_the_task ./task
}

# shellcheck disable=SC2046
from_other_standards() {
    clang++ -std=c++20 -Wall -Wextra -Werror -DWITH_EIGEN "$consumer/api.cpp" $(pkg-config --cflags --libs atsp eigen3) -pthread -o api
    ./api
    if clang++ -std=c++14 -fsyntax-only "$prefix/include/atsp.hpp" -I"$prefix/include" 2>message; then false; fi
    grep 'needs C++17' message
    grep -x '1 error generated.' message
}

from_rust() {
    local built=${prebuilt:-$cargo_folder/${profile/#dev/debug}}
    code_block docs/languages.md rust 1 >task.rs
    rustc --edition 2024 task.rs --extern atsp="$built/libatsp.rlib" -L dependency="$built/deps"
    does_the_task ./task
}

from_fortran() {
    from_the_manual docs/fortran.md fortran main.f90 "length 10: 1 2 4 3"
    code_block docs/fortran.md fortran 2 >manual.f90
    consume Fortran "$from_prefix" -- "$work/manual.f90" "$consumer/api.f90" "$checkout"/bindings/fortran/examples/*.f90

    # With no CMake and no `stat`: a failure ends the program with its message.
    echo 'use atsp; type(atsp_result) :: best; call atsp_solve(reshape([1, 2], [1, 2]), best); end' >fails.f90
    # shellcheck disable=SC2046
    gfortran "$(pkg-config --variable=fortran_source atsp)" fails.f90 $(pkg-config --libs atsp) -o fails
    if ./fails 2>message; then false; fi
    grep 'atsp: the matrix must be square' message

    code_block docs/languages.md fortran 1 >task.f90
    # shellcheck disable=SC2046
    gfortran task.f90 "$(pkg-config --variable=fortran_source atsp)" $(pkg-config --libs atsp) -o task
    does_the_task ./task

    cmake -S "$checkout/tests/packaging/exporter" -B exporter "$from_prefix"
    cmake --build exporter
    cmake --install exporter --prefix exported
    grep atsp::fortran exported/lib/cmake/planner/planner-targets.cmake
}

# from_julia JULIA
from_julia() {
    local package=$prefix/share/atsp/julia
    export JULIA_NUM_THREADS=2
    code_block docs/julia.md julia 1 >first.jl
    code_block docs/julia.md julia 2 >manual.jl
    code_block docs/languages.md julia 1 >task.jl
    [ "$("$1" --project="$package" first.jl)" = "length 10: 1 2 4 3" ]
    does_the_task "$1" --project="$package" task.jl
    for program in manual.jl "$package"/examples/*.jl "$package/test/runtests.jl"; do
        "$1" --project="$package" "$program"
    done
}

# The copy that Pkg makes has no library beside it, and finds one by the command on the PATH.
julia_by_url() {
    PATH=$prefix/bin:$PATH CARGO_TARGET_DIR=$work/unused add_julia_package "$1"
    [ ! -e unused ]
}

# shellcheck disable=SC2046
on_two_ranks() {
    mpicc -std=c99 -Wall -Wextra -Werror "$checkout"/c-examples/mpi*.c $(pkg-config --cflags --libs atsp) -lm -o ranks
    # Shared memory alone: the ranks need no network.
    timeout 120 mpirun --allow-run-as-root --oversubscribe --bind-to none \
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
check "the installed manual has no dead link" links_of_the_manual
check "C by find_package" consume C "$from_prefix" -- "$consumer/api.c"
check "find_package refuses a later version" refuses_a_later_version
check "C by add_subdirectory" consume C -DSOURCE="$checkout" "${cargo_settings[@]}" -- "$consumer/api.c"
check_with pkg-config "C by pkg-config" with_pkg_config
check "linked statically beside another Rust library" beside_another_rust_library
check_with g++ "C++ with g++" from_cpp
check_with clang++ "C++20 with Eigen, and C++14, with clang++" from_other_standards
check "Rust" from_rust
check_with gfortran "Fortran" from_fortran
check_with julia "Julia" from_julia julia
[ -z "${ATSP_NEWER_JULIA:-}" ] || check "a newer Julia" from_julia "$ATSP_NEWER_JULIA"
check_with julia "Julia's Pkg.add from a URL" julia_by_url "${ATSP_NEWER_JULIA:-julia}"
check_with mpirun "MPI" on_two_ranks
check "the archive, with no Rust on the PATH" archive_without_rust
[ ! -e /etc/debian_version ] || check "the .deb" debian_package
finish
