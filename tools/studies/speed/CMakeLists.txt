set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(rondo-bench-debugger debugger.c)
target_link_libraries(rondo-bench-debugger PRIVATE rondo_debugger rondo_load)

if(TARGET rondo_panel)
  add_executable(panel-benchmark panel.c)
  target_link_libraries(panel-benchmark PRIVATE rondo_desktop)
endif()
