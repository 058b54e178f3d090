add_library(rondo_test_subject STATIC subject.c)
target_link_libraries(rondo_test_subject PUBLIC rondo_debugger rondo_load rondo_test_bench)

file(GLOB suites CONFIGURE_DEPENDS test_*.c)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  string(REPLACE test_ debugger_ name ${name})
  rondo_test(${name} SOURCES ${suite} LIBRARIES rondo_test_subject rondo_terminal)
endforeach()
