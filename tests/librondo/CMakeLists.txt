find_package(Threads REQUIRED)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

rondo_test(librondo SOURCES test_librondo.c LIBRARIES librondo Threads::Threads)
rondo_test(librondo_sources SOURCES test_sources.c
           LIBRARIES librondo_static PkgConfig::JANSSON Threads::Threads)
rondo_test(librondo_installed SOURCES test_installed.c LIBRARIES rondo_base)
target_compile_definitions(test_librondo_installed PRIVATE
  BUILD_DIR="${PROJECT_BINARY_DIR}" CMAKE="${CMAKE_COMMAND}" COMPILER="${CMAKE_C_COMPILER}"
  LIBDIR="${CMAKE_INSTALL_LIBDIR}"
  FLAGS="$<$<BOOL:${RONDO_SANITIZE}>:-fsanitize=address -fsanitize=undefined>")
