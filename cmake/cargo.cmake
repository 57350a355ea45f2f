# Finds Rust, matches its target to the C toolchain, and runs Cargo.

# On Windows, vcpkg clears PATH and HOME.
file(TO_CMAKE_PATH "$ENV{USERPROFILE}" user_profile)
find_program(ATSP_CARGO cargo HINTS ENV CARGO_HOME PATHS "$ENV{HOME}/.cargo" "${user_profile}/.cargo"
  PATH_SUFFIXES bin NO_CMAKE_FIND_ROOT_PATH DOC "Rust's build tool")
if(NOT ATSP_CARGO)
  message(FATAL_ERROR "Building libatsp needs Rust, and cargo was not found. "
    "Install Rust, set ATSP_CARGO to the path of cargo, or use a binary package of libatsp.")
endif()
cmake_path(GET ATSP_CARGO PARENT_PATH cargo_folder)
find_program(ATSP_RUSTC rustc HINTS "${cargo_folder}" NO_CMAKE_FIND_ROOT_PATH REQUIRED
  DOC "Rust's compiler")

# Sets `out` to the triple of the C toolchain, or to "" where Rust's default is sure to match it.
function(atsp_derive_rust_target out)
  set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(processor "${CMAKE_OSX_ARCHITECTURES}")
  elseif(MSVC)
    set(processor "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  elseif(NOT CMAKE_CROSSCOMPILING AND NOT WIN32)
    set(${out} "" PARENT_SCOPE)
    return()
  endif()

  string(TOLOWER "${processor}" processor)
  if(processor MATCHES "^(x86_64|amd64|x64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(architecture x86_64)
  elseif(processor MATCHES "^(aarch64|arm64)$")
    set(architecture aarch64)
  endif()
  if(MSVC)
    set(system pc-windows-msvc)
  elseif(MINGW)
    set(system pc-windows-gnu)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    set(system apple-darwin)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_C_COMPILER MATCHES "musl")
    set(system unknown-linux-musl)
  elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    set(system unknown-linux-gnu)
  endif()
  if(NOT DEFINED architecture OR NOT DEFINED system)
    message(FATAL_ERROR "No single Rust target is known for ${CMAKE_SYSTEM_NAME} on "
      "\"${processor}\". Set ATSP_RUST_TARGET to one of `rustc --print target-list`.")
  endif()
  set(${out} "${architecture}-${system}" PARENT_SCOPE)
endfunction()

set(rust_target "${ATSP_RUST_TARGET}")
if(NOT rust_target)
  atsp_derive_rust_target(rust_target)
endif()

# Make does not hand its job server to custom commands, and Cargo would warn of that.
set(cargo_environment --unset=MAKEFLAGS --unset=MFLAGS --unset=CARGO_BUILD_TARGET "RUSTC=${ATSP_RUSTC}")
set(rust_target_flag "")
if(rust_target)
  set(rust_target_flag "--target=${rust_target}")
endif()
if(CMAKE_CROSSCOMPILING AND NOT MSVC)
  string(MAKE_C_IDENTIFIER "CARGO_TARGET_${rust_target}_LINKER" linker_variable)
  string(TOUPPER "${linker_variable}" linker_variable)
  list(APPEND cargo_environment "${linker_variable}=${CMAKE_C_COMPILER}")
endif()
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(APPEND cargo_environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()

# Sets `out` to the system libraries that Rust's standard library needs on this target.
function(atsp_find_system_libraries out)
  file(WRITE "${PROJECT_BINARY_DIR}/probe.rs" "")
  execute_process(
    COMMAND "${ATSP_RUSTC}" ${rust_target_flag} --crate-type=staticlib --color=never
      --print=native-static-libs probe.rs -o probe.a
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" ERROR_VARIABLE report RESULT_VARIABLE failed)
  file(REMOVE "${PROJECT_BINARY_DIR}/probe.rs" "${PROJECT_BINARY_DIR}/probe.a")
  if(failed OR NOT report MATCHES "native-static-libs: ([^\r\n]*)")
    message(FATAL_ERROR "${ATSP_RUSTC} ${rust_target_flag} cannot build a library:\n${report}")
  endif()
  string(REPLACE " " ";" libraries "${CMAKE_MATCH_1}")
  # The C compiler adds its own runtime, and naming the shared one would break `cc -static`.
  list(FILTER libraries EXCLUDE REGEX "^(-l(c|gcc_s|System)|/defaultlib:.*|msvcrt.lib)$")
  list(REMOVE_DUPLICATES libraries)
  set(${out} "${libraries}" PARENT_SCOPE)
endfunction()

# Adds the rule that builds the archive and, if it is wanted, the command, in one run of Cargo. It
# is the run that `cargo build` makes, so the two can share a target folder. The products are copied,
# since later runs reuse their names.
function(atsp_add_cargo_rule archive command)
  set(products "${archive}")
  set(selection --lib --no-default-features)
  if(ATSP_BUILD_COMMAND)
    list(APPEND products "${command}")
    set(selection --lib --bin=atsp)
  endif()

  string(REGEX REPLACE "^dev$" "debug" profile_folder "${ATSP_CARGO_PROFILE}")
  set(folder "${ATSP_CARGO_TARGET_DIR}/${rust_target}/${profile_folder}")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*")
  set(steps COMMAND "${CMAKE_COMMAND}" -E env ${cargo_environment} "${ATSP_CARGO}" build --locked
    "--profile=${ATSP_CARGO_PROFILE}" "--target-dir=${ATSP_CARGO_TARGET_DIR}" ${rust_target_flag} ${selection})
  if(ATSP_PREBUILT)
    set(folder "${ATSP_PREBUILT}")
    set(steps "")
    cmake_path(GET archive FILENAME name)
    set(sources "${folder}/${name}")
  endif()
  foreach(product IN LISTS products)
    cmake_path(GET product FILENAME name)
    list(APPEND steps COMMAND "${CMAKE_COMMAND}" -E copy "${folder}/${name}" "${product}")
  endforeach()
  # CMake strips only what it links itself.
  if(ATSP_BUILD_COMMAND AND CMAKE_STRIP AND ATSP_CARGO_PROFILE STREQUAL "release")
    list(APPEND steps COMMAND "${CMAKE_STRIP}" "${command}")
  endif()
  add_custom_command(OUTPUT ${products} ${steps}
    DEPENDS ${sources} Cargo.toml Cargo.lock build.rs
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    COMMENT "Building libatsp with Cargo"
    USES_TERMINAL VERBATIM)
endfunction()

set(rust_folder "${PROJECT_BINARY_DIR}/rust")
file(MAKE_DIRECTORY "${rust_folder}" "${PROJECT_BINARY_DIR}/bin")
set(rust_command "${PROJECT_BINARY_DIR}/bin/atsp${CMAKE_EXECUTABLE_SUFFIX}")
if(MSVC)
  set(rust_archive "${rust_folder}/atsp.lib")
else()
  set(rust_archive "${rust_folder}/libatsp.a")
endif()
atsp_add_cargo_rule("${rust_archive}" "${rust_command}")
