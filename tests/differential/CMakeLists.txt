add_library(rondo_test_differential STATIC bindings.c bodies.c campaign.c dice.c expressions.c
            functions.c generator.c phrases.c reference.c shrink.c trial.c)
target_compile_definitions(rondo_test_differential
                           PRIVATE REFERENCE_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/reference.lisp")
target_link_libraries(rondo_test_differential PUBLIC rondo_test_bench rondo_test_native rondo_load rondo_inspect)

add_executable(rondo-differential main.c)
target_link_libraries(rondo-differential PRIVATE rondo_test_differential)
set_target_properties(rondo-differential PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

rondo_test(differential SOURCES test_differential.c LIBRARIES rondo_test_differential)
