file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_auto STATIC ${sources})
target_link_libraries(rondo_auto PUBLIC rondo_asm PRIVATE rondo_firmware m)
