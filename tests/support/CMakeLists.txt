add_library(rondo_test_support STATIC support.c)
target_link_libraries(rondo_test_support PUBLIC PkgConfig::CMOCKA)
