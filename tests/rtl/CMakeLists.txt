add_library(rondo_test_chip STATIC campaign.c stress.c)
target_link_libraries(rondo_test_chip PUBLIC rondo_rtl rondo_test_differential)

add_executable(rondo-lockstep main.c)
target_link_libraries(rondo-lockstep PRIVATE rondo_test_chip)
set_target_properties(rondo-lockstep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

rondo_test(rtl_command SOURCES test_command.c LIBRARIES rondo_rtl)
if(TARGET rondo_verilated)
  rondo_test(rtl_lockstep SOURCES test_lockstep.c LIBRARIES rondo_test_chip)
  set_tests_properties(rtl_lockstep PROPERTIES COST 100)
endif()
add_test(NAME rtl_faults_fit COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/plant-faults --verify)
