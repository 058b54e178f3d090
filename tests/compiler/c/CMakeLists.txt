add_library(rondo_test_native STATIC native.c)
target_link_libraries(rondo_test_native PUBLIC rondo_test_support rondo_base)
target_compile_definitions(rondo_test_native PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                     RONDO_BINARY="${PROJECT_BINARY_DIR}/rondo")

foreach(manager IN ITEMS COUNTS TRACING)
  add_library(rondo_test_runtime_${manager} OBJECT smallest.c)
  target_compile_definitions(rondo_test_runtime_${manager} PRIVATE RONDO_${manager} _XOPEN_SOURCE=700)
endforeach()

rondo_test(c_translation SOURCES translation.c LIBRARIES rondo_test_native rondo_test_firmware)
