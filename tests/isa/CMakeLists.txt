foreach(part IN ITEMS verify elf manual)
  rondo_test(isa_${part} SOURCES test_${part}.c LIBRARIES rondo_test_assembly)
endforeach()
