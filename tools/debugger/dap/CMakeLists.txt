pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson>=2.14)
rondo_part(dap PUBLIC rondo_terminal PRIVATE PkgConfig::JANSSON)
