cmake_minimum_required(VERSION 3.22)
project(knudsen VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Measure and fit thermal accommodation coefficients")

option(KNUDSEN_TESTS "Build the test suite, if Catch2 and RapidCheck are installed" ON)
option(KNUDSEN_WERROR "Treat warnings in the sources as errors" $ENV{KNUDSEN_WERROR})
option(KNUDSEN_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(KNUDSEN_FUZZ "Build the fuzzers, with clang; see scripts/fuzz.sh" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(KNUDSEN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(KNUDSEN_FUZZ)
  add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link)
endif()

include(cmake/libraries.cmake)
include(cmake/layer.cmake)

# The arrows between the layers; scripts/check-layers.py holds the includes to them.
knudsen_layer(base PUBLIC fmt::fmt nlohmann_json::nlohmann_json Threads::Threads PRIVATE Boost::headers PkgConfig::uchardet)
knudsen_layer(physics PUBLIC base PRIVATE Eigen3::Eigen Boost::headers)
knudsen_layer(model PUBLIC physics PRIVATE tomlplusplus::tomlplusplus)
knudsen_layer(drivers PUBLIC model PRIVATE PkgConfig::serial)
knudsen_layer(sim PUBLIC model PRIVATE util)
knudsen_layer(tables PUBLIC base PRIVATE PkgConfig::workbooks xlsxwriter::xlsxwriter)
knudsen_layer(db PUBLIC model PRIVATE SQLite::SQLite3 ZLIB::ZLIB)
knudsen_layer(fitting PUBLIC model PRIVATE Ceres::ceres Boost::headers)
knudsen_layer(analysis PUBLIC tables db fitting)
knudsen_layer(guard PUBLIC drivers db)
knudsen_layer(daq PUBLIC guard analysis)
knudsen_layer(app PUBLIC daq sim PRIVATE CLI11::CLI11 httplib::httplib)

# The kinetic solver's inner loops want the vectoriser, and are too slow to test without it.
file(GLOB kinetic_sources CONFIGURE_DEPENDS physics/kinetic/*.cpp)
set_source_files_properties(${kinetic_sources} PROPERTIES COMPILE_OPTIONS "-O3;-fno-math-errno")
set_source_files_properties(base/version.cpp PROPERTIES
                            COMPILE_DEFINITIONS KNUDSEN_VERSION="${PROJECT_VERSION}")

include(cmake/generated.cmake)

add_executable(knudsen app/main.cpp)
target_link_libraries(knudsen PRIVATE app)
target_compile_options(knudsen PRIVATE ${knudsen_warnings})

add_executable(knudsen-guard guard/main.cpp)
target_link_libraries(knudsen-guard PRIVATE guard)
target_compile_options(knudsen-guard PRIVATE ${knudsen_warnings})
add_dependencies(knudsen knudsen-guard)

include(cmake/package.cmake)

if(KNUDSEN_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(KNUDSEN_TESTS)
  find_package(Catch2 QUIET)
  find_package(rapidcheck QUIET)
endif()
if(KNUDSEN_TESTS AND NOT (Catch2_FOUND AND rapidcheck_FOUND))
  message(NOTICE "The tests are left out, because they need Catch2 and RapidCheck. scripts/test.sh installs both.")
elseif(KNUDSEN_TESTS)
  # The programs behind the kinetic model's table and its validation. They are not installed.
  file(GLOB plate_table_sources CONFIGURE_DEPENDS scripts/plate_table/*.cpp)
  add_executable(plate-table ${plate_table_sources})
  target_link_libraries(plate-table PRIVATE physics Eigen3::Eigen)
  add_executable(kinetic-dsmc scripts/kinetic-dsmc.cpp)
  target_compile_options(plate-table PRIVATE ${knudsen_warnings})
  target_compile_options(kinetic-dsmc PRIVATE ${knudsen_warnings})

  enable_testing()
  add_subdirectory(tests)
endif()
