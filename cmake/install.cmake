# What is installed. Every file finds the others by a relative path, so the prefix can move.

include(CMakePackageConfigHelpers)
set(cmake_folder "${CMAKE_INSTALL_LIBDIR}/cmake/atsp")
set(fortran_folder "${CMAKE_INSTALL_DATADIR}/atsp/fortran")
set(julia_folder "${CMAKE_INSTALL_DATADIR}/atsp/julia")

install(TARGETS atsp atsp_static EXPORT atsp-targets)
install(FILES include/atsp.h include/atsp.hpp TYPE INCLUDE)
install(DIRECTORY bindings/fortran/ DESTINATION "${fortran_folder}")
install(DIRECTORY bindings/julia/ DESTINATION "${julia_folder}" PATTERN Manifest.toml EXCLUDE)
install(FILES README.md LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/atsp")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/atsp")

# find_package(atsp). The ABI only grows within a major version.
install(EXPORT atsp-targets NAMESPACE atsp:: DESTINATION "${cmake_folder}")
configure_package_config_file(cmake/atsp-config.cmake.in package/atsp-config.cmake
  INSTALL_DESTINATION "${cmake_folder}" PATH_VARS fortran_folder NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(package/atsp-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/atsp-fortran.cmake "${PROJECT_BINARY_DIR}/package/atsp-config.cmake"
  "${PROJECT_BINARY_DIR}/package/atsp-config-version.cmake" DESTINATION "${cmake_folder}")

# Sets `out` to the path that leads from the installed folder `from` to the installed folder `to`.
function(atsp_installed_path out from to)
  cmake_path(ABSOLUTE_PATH from BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  cmake_path(ABSOLUTE_PATH to BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" NORMALIZE)
  cmake_path(RELATIVE_PATH to BASE_DIRECTORY "${from}" OUTPUT_VARIABLE path)
  set(${out} "${path}" PARENT_SCOPE)
endfunction()

# pkg-config
atsp_installed_path(pc_prefix "${CMAKE_INSTALL_LIBDIR}/pkgconfig" .)
set(pc_prefix "\${pcfiledir}/${pc_prefix}")
cmake_path(APPEND pc_libdir "\${prefix}" "${CMAKE_INSTALL_LIBDIR}")
cmake_path(APPEND pc_includedir "\${prefix}" "${CMAKE_INSTALL_INCLUDEDIR}")
cmake_path(APPEND pc_fortran_folder "\${prefix}" "${fortran_folder}")
list(JOIN system_libraries " " pc_system_libraries)
configure_file(cmake/atsp.pc.in package/atsp.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/atsp.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# The Julia package loads the library that was installed with it.
if(WIN32)
  atsp_installed_path(library_folder "${julia_folder}" "${CMAKE_INSTALL_BINDIR}")
else()
  atsp_installed_path(library_folder "${julia_folder}" "${CMAKE_INSTALL_LIBDIR}")
endif()
file(GENERATE OUTPUT package/$<CONFIG>/library_path CONTENT "${library_folder}/$<TARGET_FILE_NAME:atsp>\n")
install(FILES "${PROJECT_BINARY_DIR}/package/$<CONFIG>/library_path" DESTINATION "${julia_folder}")
