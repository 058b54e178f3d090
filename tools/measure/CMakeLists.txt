pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson>=2.14)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(rondo_measure STATIC ${sources})
target_compile_definitions(rondo_measure PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
target_link_libraries(rondo_measure PUBLIC rondo_inspect rondo_output
                      PRIVATE PkgConfig::JANSSON Threads::Threads m)
