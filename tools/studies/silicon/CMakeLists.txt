add_executable(rondo-chart chart.c)
target_link_libraries(rondo-chart PRIVATE rondo_measure)
set_target_properties(rondo-chart PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
