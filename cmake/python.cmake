# The compiled parts of the Python wheel: the module atsp._native, and the command.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.SABIModule)
file(GLOB native_sources CONFIGURE_DEPENDS bindings/python/native/*.c)
python_add_library(_native MODULE USE_SABI 3.10 ${native_sources})
if(NOT WIN32)
  # From Python 3.15, WITH_SOABI puts the platform in the name, and older versions do not look for that.
  set_target_properties(_native PROPERTIES SUFFIX .abi3.so)
endif()
target_link_libraries(_native PRIVATE atsp_static)
set_target_properties(_native PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  # Another copy of libatsp in the process must neither replace this one nor be replaced by it.
  file(CONFIGURE OUTPUT native.version CONTENT "{ global: PyInit__native; local: *; };\n")
  target_link_options(_native PRIVATE
    "LINKER:--gc-sections,--version-script=${PROJECT_BINARY_DIR}/native.version")
endif()

install(TARGETS _native LIBRARY DESTINATION atsp)
install(FILES src/formats/titles.tsv DESTINATION atsp)
if(ATSP_BUILD_COMMAND)
  install(PROGRAMS "${rust_command}" DESTINATION "${SKBUILD_SCRIPTS_DIR}")
endif()
