pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
rondo_part(snapshot PUBLIC rondo_inspect rondo_output PRIVATE PkgConfig::ZLIB)
