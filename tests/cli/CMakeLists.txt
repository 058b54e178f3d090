rondo_test(command_line SOURCES command_line.c LIBRARIES rondo_options rondo_measure)
rondo_test(running SOURCES running.c)
rondo_test(signals SOURCES signals.c)
add_test(NAME setup COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/setup)
