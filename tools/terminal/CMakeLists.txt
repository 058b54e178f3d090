pkg_check_modules(LIBEDIT REQUIRED IMPORTED_TARGET libedit)

add_library(rondo_terminal STATIC arguments.c backtrace.c breaking.c completion.c dispatch.c
            displays.c editor.c listing.c looking.c running.c speech.c terminal.c units.c)
target_link_libraries(rondo_terminal PUBLIC rondo_debugger PRIVATE PkgConfig::LIBEDIT)
