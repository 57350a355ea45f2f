cmake_minimum_required(VERSION 3.21...4.1)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(atsp VERSION ${version} LANGUAGES C
  DESCRIPTION "Solver for the asymmetric travelling salesman problem")

option(ATSP_BUILD_COMMAND "Build the atsp command" ${PROJECT_IS_TOP_LEVEL})
option(ATSP_SMALL "Keep the libraries small, at some cost in speed" ON)
option(ATSP_INSTALL "Add the install rules" ON)
set(ATSP_CARGO_PROFILE release CACHE STRING "Cargo profile, whatever CMAKE_BUILD_TYPE is")
set(ATSP_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(ATSP_RUST_TARGET "" CACHE STRING "Rust target triple; empty derives it from the C toolchain")

include(GNUInstallDirs)
include(cmake/cargo.cmake)
include(cmake/libraries.cmake)
include(cmake/atsp-fortran.cmake)
atsp_add_fortran_targets("${PROJECT_SOURCE_DIR}/bindings/fortran/atsp.f90")

if(ATSP_BUILD_COMMAND)
  include(cmake/command.cmake)
endif()
if(ATSP_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/packages.cmake)
  endif()
endif()
