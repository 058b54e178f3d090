add_library(rondo_output STATIC output.c)
