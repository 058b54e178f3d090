pkg_check_modules(IMAGE_FILES REQUIRED IMPORTED_TARGET GLOBAL libelf zlib)
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_isa STATIC ${sources})
target_link_libraries(rondo_isa PRIVATE PkgConfig::IMAGE_FILES)
