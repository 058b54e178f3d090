pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

add_library(rondo_fuzz_targets OBJECT binaries.c commands.c execution.c promises.c sandbox.c
            seeds.c sources.c targets.c)
target_compile_definitions(rondo_fuzz_targets PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(rondo_fuzz_targets PUBLIC rondo_load rondo_measure rondo_terminal
                      rondo_test_bench PkgConfig::ZLIB)
target_link_options(rondo_fuzz_targets INTERFACE
                    LINKER:--wrap=open,--wrap=fopen,--wrap=mmap,--wrap=munmap)

rondo_test(fuzz_replay SOURCES replay.c LIBRARIES rondo_fuzz_targets)

# tests/fuzz/run makes such a build.
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzzer fuzzer.c mutator.c)
  target_link_libraries(fuzzer PRIVATE rondo_fuzz_targets)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
