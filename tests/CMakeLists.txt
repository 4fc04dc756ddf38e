include(Catch)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC physics Catch2::Catch2WithMain rapidcheck
                      nlohmann_json::nlohmann_json util PRIVATE SQLite::SQLite3)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "KNUDSEN_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";KNUDSEN_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
# Test code gains nothing from the optimiser and compiles several times faster without it.
target_compile_options(test_support PUBLIC -O0)

function(knudsen_suite folder label)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  catch_discover_tests(test_${folder} TEST_PREFIX "${folder}: " PROPERTIES LABELS ${label} TIMEOUT 600)
endfunction()

add_custom_target(unit_tests)
foreach(layer base physics model drivers sim tables db fitting analysis daq app)
  knudsen_suite(${layer} unit ${layer})
  add_dependencies(unit_tests test_${layer})
endforeach()
# The drivers and the live rig are also tried against the simulator.
target_link_libraries(test_drivers PRIVATE sim)
target_link_libraries(test_daq PRIVATE sim)
# A program looks for its guard beside itself.
file(CREATE_LINK ../knudsen-guard ${CMAKE_CURRENT_BINARY_DIR}/knudsen-guard SYMBOLIC)
add_dependencies(test_daq knudsen-guard)
knudsen_suite(e2e e2e app)
add_dependencies(test_e2e knudsen)

add_test(NAME "browser: the bench page and the report" COMMAND node page.test.js
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/browser)
set_tests_properties("browser: the bench page and the report" PROPERTIES
                     LABELS e2e TIMEOUT 600 ENVIRONMENT KNUDSEN=${PROJECT_BINARY_DIR}/knudsen)

add_test(NAME "python: the package, its example and the views"
         COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties("python: the package, its example and the views" PROPERTIES
                     LABELS e2e TIMEOUT 600 ENVIRONMENT KNUDSEN=${PROJECT_BINARY_DIR}/knudsen)

file(STRINGS ${PROJECT_SOURCE_DIR}/physics/kinetic/plate_table.hpp plate_row REGEX "// 5 .* 0.2$" ENCODING UTF-8)
string(REGEX MATCH "{[^,]*, [^,]*, ([^,]*)," plate_row "${plate_row}")
add_test(NAME "scripts: the plate's table comes from its program" COMMAND plate-table 5 0.2 0.2 1 1)
set_tests_properties("scripts: the plate's table comes from its program" PROPERTIES
                     PASS_REGULAR_EXPRESSION "^m = ${CMAKE_MATCH_1}\n")

add_test(NAME "scripts: the layer check refuses a bad include"
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-layers-test.sh)

add_test(NAME "docs: the README and the tutorial, twice in one folder"
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/scripts/first_steps.py ${PROJECT_BINARY_DIR})
set_tests_properties("docs: the README and the tutorial, twice in one folder" PROPERTIES LABELS e2e TIMEOUT 600)
