file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_inspect STATIC ${sources})
target_link_libraries(rondo_inspect PUBLIC rondo_sim rondo_asm rondo_firmware)
