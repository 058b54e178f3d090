add_library(failing_allocator MODULE failing_allocator.c)
target_compile_options(failing_allocator PRIVATE -fno-sanitize=all)
target_link_libraries(failing_allocator PRIVATE ${CMAKE_DL_LIBS})

rondo_test(host_failures SOURCES host_failures.c LIBRARIES rondo_asm)
add_dependencies(test_host_failures failing_allocator)
target_compile_definitions(test_host_failures PRIVATE
                           FAILING_ALLOCATOR="$<TARGET_FILE:failing_allocator>"
                           $<$<BOOL:${RONDO_PANEL}>:WITH_PANEL> $<$<BOOL:${RONDO_SANITIZE}>:SANITIZED>)

rondo_test(limits SOURCES limits.c LIBRARIES rondo_measure)
rondo_test(names SOURCES names.c LIBRARIES rondo_asm)
rondo_test(saved_files SOURCES saved_files.c LIBRARIES rondo_asm)
