add_library(rondo_test_assembly STATIC assembly.c)
target_link_libraries(rondo_test_assembly PUBLIC rondo_link rondo_test_support)

foreach(part IN ITEMS utilities text reader printer syntax linker disassembler)
  rondo_test(asm_${part} SOURCES test_${part}.c LIBRARIES rondo_test_assembly)
endforeach()
