add_library(rondo_pipeline STATIC decode.c pipeline.c)
target_link_libraries(rondo_pipeline PUBLIC rondo_sim)

# Only the studies need Unicorn: tools/setup studies.
pkg_check_modules(UNICORN QUIET IMPORTED_TARGET unicorn>=2 libelf)
if(UNICORN_FOUND)
  add_executable(rondo-risc main.c emulator.c)
  target_link_libraries(rondo-risc PRIVATE rondo_pipeline rondo_load PkgConfig::UNICORN)
  set_target_properties(rondo-risc PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
