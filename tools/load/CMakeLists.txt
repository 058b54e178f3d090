pkg_check_modules(INIH REQUIRED IMPORTED_TARGET inih)

add_library(rondo_output STATIC message.c output.c signals.c)
target_link_libraries(rondo_output PUBLIC rondo_base)

add_library(rondo_load STATIC config_file.c definitions.c load.c)
target_link_libraries(rondo_load PUBLIC rondo_output rondo_compiler rondo_link rondo_sim
                      PRIVATE rondo_common_lisp rondo_postscript rondo_c PkgConfig::INIH)
