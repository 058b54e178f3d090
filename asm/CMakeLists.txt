file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_asm STATIC ${sources})
target_link_libraries(rondo_asm PUBLIC rondo_isa m)
