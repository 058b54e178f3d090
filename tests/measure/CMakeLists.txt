pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
foreach(name statistics profile recording sweep)
  rondo_test(${name} SOURCES ${name}.c figures.c LIBRARIES rondo_measure PkgConfig::JANSSON)
endforeach()
