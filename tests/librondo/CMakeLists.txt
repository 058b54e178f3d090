find_package(Threads REQUIRED)

rondo_test(librondo SOURCES test_librondo.c LIBRARIES librondo Threads::Threads)
rondo_test(librondo_installed SOURCES test_installed.c)
target_compile_definitions(test_librondo_installed PRIVATE
  BUILD_DIR="${PROJECT_BINARY_DIR}" CMAKE="${CMAKE_COMMAND}" COMPILER="${CMAKE_C_COMPILER}"
  LIBDIR="${CMAKE_INSTALL_LIBDIR}"
  FLAGS="$<$<BOOL:${RONDO_SANITIZE}>:-fsanitize=address -fsanitize=undefined>")
