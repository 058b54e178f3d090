rondo_test(sessions SOURCES sessions.c LIBRARIES rondo_base)
add_test(NAME links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/links ${PROJECT_SOURCE_DIR})
