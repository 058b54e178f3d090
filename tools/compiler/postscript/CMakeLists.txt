# The prelude is written in PostScript, and goes into the binary as an array of bytes.
set(prelude "")
foreach(part machine arithmetic printer)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part}.ps)
  file(READ ${part}.ps bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}0a")
  string(APPEND prelude "${bytes}")
endforeach()
file(CONFIGURE OUTPUT prelude.c CONTENT "const char postscript_prelude[] = {${prelude} 0};\n")

add_library(rondo_postscript STATIC postscript.c constants.c instructions.c translator.c prelude.c)
target_link_libraries(rondo_postscript PUBLIC rondo_asm)
