pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# rondo_test(NAME SOURCES file... LIBRARIES target...) adds one cmocka program.
function(rondo_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;LIBRARIES")
  add_executable(test_${name} ${test_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${test_LIBRARIES} rondo_test_support)
  target_compile_definitions(test_${name} PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                  RONDO_BINARY="${PROJECT_BINARY_DIR}/rondo")
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt compiler/*/CMakeLists.txt)
foreach(suite IN LISTS suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
