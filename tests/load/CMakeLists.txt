rondo_test(files SOURCES files.c LIBRARIES rondo_load)
