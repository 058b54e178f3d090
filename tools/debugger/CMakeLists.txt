pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

# Saving and restoring, which librondo needs too.
add_library(rondo_snapshot STATIC history.c page_store.c pages.c registers.c snapshot.c snapshot_file.c
            soundness.c soundness_of_heap.c)
target_link_libraries(rondo_snapshot PUBLIC rondo_sim rondo_asm rondo_output PRIVATE PkgConfig::ZLIB)

add_library(rondo_debugger STATIC breakpoints.c console.c debugger.c evaluate.c explain.c
            expression.c goal.c landmarks.c marks.c motion.c resume.c stops.c timeline.c travel.c)
target_link_libraries(rondo_debugger PUBLIC rondo_snapshot rondo_inspect m)

add_executable(rondo-bench-debugger benchmark.c)
target_link_libraries(rondo-bench-debugger PRIVATE rondo_debugger rondo_load)
set_target_properties(rondo-bench-debugger PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
