file(GLOB sources CONFIGURE_DEPENDS *.c fast/*.c)
add_library(rondo_sim STATIC ${sources})
target_link_libraries(rondo_sim PUBLIC rondo_isa m)
