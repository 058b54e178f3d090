add_library(rondo_test_common_lisp STATIC oracle.c generator.c)
target_link_libraries(rondo_test_common_lisp PUBLIC rondo_test_program rondo_test_firmware rondo_common_lisp)
target_compile_definitions(rondo_test_common_lisp PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name programs random calls costs translation errors manual)
  rondo_test(common_lisp_${name} SOURCES ${name}.c LIBRARIES rondo_test_common_lisp)
endforeach()
