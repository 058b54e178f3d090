add_library(rondo_test_chip STATIC campaign.c stress.c)
target_link_libraries(rondo_test_chip PUBLIC rondo_rtl rondo_test_differential)

add_executable(rondo-lockstep main.c)
target_link_libraries(rondo-lockstep PRIVATE rondo_test_chip)
set_target_properties(rondo-lockstep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
