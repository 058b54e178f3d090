file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_compiler STATIC ${sources})
target_link_libraries(rondo_compiler PUBLIC rondo_asm PRIVATE rondo_firmware)
