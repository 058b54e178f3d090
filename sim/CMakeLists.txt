file(GLOB sources CONFIGURE_DEPENDS *.c units/*.c fast/*.c)
add_library(rondo_sim STATIC ${sources})
target_link_libraries(rondo_sim PUBLIC rondo_isa m)

# GCC would otherwise merge the run loop's jumps, which the host predicts better apart; move
# words in pairs, which it then cannot forward from store to load; and copy a few words with an
# instruction meant for many.
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  set_source_files_properties(fast/run.c PROPERTIES COMPILE_OPTIONS "-fno-gcse;-fno-crossjumping")
  target_compile_options(rondo_sim PRIVATE -fno-tree-slp-vectorize -fno-tree-loop-distribute-patterns)
endif()
add_subdirectory(rtl)
