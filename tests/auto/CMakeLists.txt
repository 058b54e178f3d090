add_library(rondo_test_auto STATIC oracle.c generator.c)
target_link_libraries(rondo_test_auto PUBLIC rondo_test_program rondo_test_firmware rondo_auto)
target_compile_definitions(rondo_test_auto PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name programs random translation errors manual)
  rondo_test(auto_${name} SOURCES ${name}.c LIBRARIES rondo_test_auto)
endforeach()
