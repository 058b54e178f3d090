rondo_test(repl SOURCES repl.c LIBRARIES rondo_repl)
