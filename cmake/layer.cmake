set(knudsen_warnings -Wall -Wextra -Wconversion -Wshadow
    # Designated initialisers leave members at their defaults on purpose.
    -Wno-missing-field-initializers
    # A false alarm once sources are compiled as one: it takes each of them for a header.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(KNUDSEN_WERROR)
  list(APPEND knudsen_warnings -Werror)
endif()

# A layer is a static library of every source under the folder of that name.
function(knudsen_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/${name}/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} ${ARGN})
  target_compile_options(${name} PRIVATE ${knudsen_warnings})
endfunction()
