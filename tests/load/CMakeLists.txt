rondo_test(files SOURCES files.c LIBRARIES rondo_load)
rondo_test(inputs SOURCES inputs.c LIBRARIES rondo_base)
