#!/usr/bin/env bash
# Usage: python.sh [WHEEL]
# Installs the Python package in new virtual environments, and uses it. With no WHEEL, it builds one.
# ATSP_NEWEST_PYTHON names the interpreter that builds the wheel, and ATSP_PYTHON the one that tries it.
# shellcheck disable=SC2317 # `check` calls the functions.
wheel=${1:+$(realpath -e "$1")}
# shellcheck source=tests/packaging/common.sh
source "$(dirname "$0")/common.sh"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_COMPILE=false CMAKE_ARGS="${cargo_settings[*]}"

# The README's example and the command, with NumPy alone and no Rust.
first_steps() {
    code_block README.md python 1 >readme.py
    PATH=$work/$1/bin python readme.py
    solves_a_file "$1/bin/atsp"
}

from_the_wheel() {
    if [ -z "$wheel" ]; then
        "${ATSP_NEWEST_PYTHON:-python3}" -m pip wheel --no-deps "$checkout"
        wheel=$(echo libatsp-*.whl)
    fi
    "${ATSP_PYTHON:-python3}" -m venv from-wheel
    from-wheel/bin/pip install --only-binary :all: "$wheel"
    first_steps from-wheel
}

from_git() {
    python3 -m venv from-git
    from-git/bin/pip install "git+file://$checkout@$(git -C "$checkout" rev-parse HEAD)"
    first_steps from-git
}

its_tests() {
    from-wheel/bin/pip install greenlet networkx pandas pytest scipy
    PYTHONDONTWRITEBYTECODE=1 timeout 600 from-wheel/bin/pytest -q -p no:cacheprovider "$checkout/bindings/python/tests"
}

the_manual() {
    local page block
    for page in python production deliveries; do
        block=1
        while code_block "docs/$page.md" python "$block" >>"$page.py"; do block=$((block + 1)); done
        test "$block" -gt 1
        from-wheel/bin/python -W error::UserWarning "$page.py"
    done
    for program in "$checkout"/bindings/python/examples/*.py; do from-wheel/bin/python "$program"; done
    code_block docs/languages.md python 1 >task.py
    does_the_task from-wheel/bin/python task.py
}

# Zig has mingw's headers. Python's own are the same everywhere, but for pyconfig.h.
compiles_for_windows() {
    cp -rL "$("${ATSP_PYTHON:-python3}" -c 'import sysconfig; print(sysconfig.get_path("include"))')" windows
    cp "$checkout/tests/packaging/windows-pyconfig.h" windows/pyconfig.h
    for source in "$checkout"/bindings/python/native/*.c; do
        python3 -m ziglang cc -target x86_64-windows-gnu -std=c11 -Wall -Wextra -Werror \
            -isystem windows -I "$checkout/include" -c "$source" -o windows/object.o
    done
}

# On Windows, vcpkg leaves no other way to find it.
finds_cargo_in_the_user_profile() {
    mkdir -p profile/.cargo/bin
    ln -s "$(rustc --print sysroot)"/bin/{cargo,rustc} profile/.cargo/bin
    env -i PATH=/usr/bin:/bin USERPROFILE="$work/profile" "$(command -v cmake)" -S "$checkout" -B configured \
        -DCMAKE_IGNORE_PATH="$(dirname "$(command -v cargo)")"
    grep -Fx "ATSP_CARGO:FILEPATH=$work/profile/.cargo/bin/cargo" configured/CMakeCache.txt
}

check_with python-zig "the module compiles for Windows" compiles_for_windows
check "Cargo is found under USERPROFILE" finds_cargo_in_the_user_profile
check "from a wheel" from_the_wheel
check "its tests" its_tests
check "the manual's code and the examples" the_manual
check "from a git URL" from_git
finish
