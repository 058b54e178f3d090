add_library(rondo_test_bench STATIC bench.c random_code.c)
target_link_libraries(rondo_test_bench PUBLIC rondo_sim rondo_link rondo_test_support)

file(GLOB suites CONFIGURE_DEPENDS test_*.c)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  string(REPLACE test_ sim_ name ${name})
  rondo_test(${name} SOURCES ${suite} LIBRARIES rondo_test_bench rondo_measure rondo_load)
endforeach()
