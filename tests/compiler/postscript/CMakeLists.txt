rondo_test(postscript SOURCES postscript.c LIBRARIES rondo_test_firmware)
