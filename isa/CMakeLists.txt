pkg_check_modules(IMAGE_FILES REQUIRED IMPORTED_TARGET GLOBAL libelf zlib)
rondo_part(isa PRIVATE PkgConfig::IMAGE_FILES)
