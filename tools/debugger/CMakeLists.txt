pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

add_library(rondo_snapshot STATIC registers.c snapshot.c soundness.c soundness_of_heap.c)
target_link_libraries(rondo_snapshot PUBLIC rondo_sim rondo_asm PRIVATE PkgConfig::ZLIB)

add_library(rondo_debugger STATIC breakpoints.c console.c debugger.c evaluate.c explain.c
            expression.c goal.c history.c marks.c motion.c pages.c resume.c stops.c timeline.c
            travel.c)
target_link_libraries(rondo_debugger PUBLIC rondo_snapshot rondo_inspect rondo_output m)
