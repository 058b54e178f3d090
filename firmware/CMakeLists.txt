# Every source file of the firmware goes into the binary, so that it needs no files beside it.
file(GLOB_RECURSE programs CONFIGURE_DEPENDS *.lisp *.s)
# The list is a dependency too: it is rewritten only when a file comes or goes.
file(CONFIGURE OUTPUT programs.txt CONTENT "${programs}")
add_custom_command(
  OUTPUT embedded.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} -DLIST=programs.txt
          -DOUTPUT=embedded.c -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${CMAKE_CURRENT_BINARY_DIR}/programs.txt ${programs}
  COMMENT "Embedding the firmware's sources"
  VERBATIM)
add_library(rondo_firmware STATIC embedded.c)
