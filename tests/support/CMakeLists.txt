add_library(rondo_test_support STATIC support.c)
target_compile_definitions(rondo_test_support PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(rondo_test_support PUBLIC PkgConfig::CMOCKA)

add_library(rondo_test_program STATIC program.c)
target_link_libraries(rondo_test_program PUBLIC rondo_test_support rondo_options rondo_measure)
