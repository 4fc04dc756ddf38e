# Each fuzzer links, and so builds, only the layers that its reader needs.
function(knudsen_fuzzer name layer)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp ${ARGN})
  target_link_libraries(${name}_fuzzer PRIVATE ${layer})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()

knudsen_fuzzer(plan model)
knudsen_fuzzer(rig drivers ${PROJECT_SOURCE_DIR}/daq/rig/checked_rig.cpp)
knudsen_fuzzer(table analysis)

# No reader calls the kinetic solver, which takes minutes to optimise once it is instrumented.
set_source_files_properties(${kinetic_sources} DIRECTORY ${PROJECT_SOURCE_DIR} PROPERTIES
                            COMPILE_OPTIONS "-O0;-fno-sanitize=all")
