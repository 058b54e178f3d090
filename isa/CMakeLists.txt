file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rondo_isa STATIC ${sources})
