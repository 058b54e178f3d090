add_library(rondo_test_compiler STATIC harness.c)
target_link_libraries(rondo_test_compiler PUBLIC rondo_test_program rondo_test_support rondo_compiler)

foreach(name advice code errors language limits)
  rondo_test(compiler_${name} SOURCES test_${name}.c LIBRARIES rondo_test_compiler)
endforeach()
