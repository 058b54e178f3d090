pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmp)

add_library(rondo_test_firmware STATIC common.c)
target_link_libraries(rondo_test_firmware PUBLIC rondo_test_program rondo_firmware rondo_asm)
target_compile_definitions(rondo_test_firmware PRIVATE RONDO_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

foreach(name examples library printer suite tables vectors)
  rondo_test(firmware_${name} SOURCES ${name}.c LIBRARIES rondo_test_firmware)
endforeach()
rondo_test(firmware_big_integers SOURCES big_integers.c
           LIBRARIES rondo_test_firmware PkgConfig::GMP m)

# cmake --build build --target pin-cycles
add_custom_target(pin-cycles COMMAND test_firmware_suite --pin)
