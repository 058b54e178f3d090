pkg_check_modules(LIBEDIT REQUIRED IMPORTED_TARGET libedit)
rondo_part(terminal PUBLIC rondo_debugger PRIVATE PkgConfig::LIBEDIT)
