# The Verilog under Verilator, and the harness around it. Without Verilator there is only the
# harness, which then says what is missing.
option(RONDO_RTL_COVERAGE "Count the lines of Verilog that run (tests/rtl/coverage)" OFF)
set(RONDO_RTL_MACHINES "default;tiny" CACHE STRING
    "The sizes to build the Verilog in: default, tiny, or KEY=VALUE,... over the default")
set(RONDO_RTL_FOLDER . CACHE STRING "Where the Verilog is, from sim/rtl (tests/rtl/plant-faults)")

file(GLOB sources CONFIGURE_DEPENDS harness/*.c)
add_library(rondo_rtl STATIC ${sources})
target_link_libraries(rondo_rtl PUBLIC rondo_sim)

if(RONDO_RTL AND CMAKE_CXX_COMPILER_LOADED)
  find_package(verilator 5 QUIET HINTS $ENV{VERILATOR_ROOT})
endif()
if(NOT verilator_FOUND)
  message(STATUS "Building without the Verilog, which needs Verilator 5 and a C++ compiler")
  return()
endif()

set(tiny perm.width=4 dstack.capacity=8 istack.capacity=32 anchor.levels=4 icache.size=256
         dcache.size=256 alu.lanes=1)
file(STRINGS sources verilog)
list(TRANSFORM verilog PREPEND ${RONDO_RTL_FOLDER}/)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sources)
if(RONDO_RTL_COVERAGE)
  set(coverage --coverage-line)
endif()

# What Verilator writes is not held to our warnings, and is slow enough without the sanitizers.
add_library(rondo_verilated STATIC)
target_compile_options(rondo_verilated PRIVATE -w -fno-sanitize=all -g0)
set(CMAKE_CXX_FLAGS_RELEASE "")
set(number 0)
foreach(machine IN LISTS RONDO_RTL_MACHINES)
  string(REPLACE , ";" settings ${machine})
  list(TRANSFORM settings REPLACE "^tiny$" "${tiny}")
  list(REMOVE_ITEM settings default)
  list(TRANSFORM settings TOUPPER)
  list(TRANSFORM settings REPLACE "\\." _)
  list(TRANSFORM settings PREPEND -G)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/chip${number})
  verilate(rondo_verilated PREFIX Chip${number} TOP_MODULE socket DIRECTORY ${folder} TRACE
           SOURCES harness/signals.vlt ${verilog} harness/socket.sv OPT_FAST -O1 -ftree-vectorize OPT_GLOBAL -O1
           VERILATOR_ARGS ${settings} ${coverage} -O3 -fno-localize --unroll-count 20 --trace-structs
                          --trace-max-width 8192 --x-assign fast --x-initial unique)

  add_library(rondo_chip${number} OBJECT harness/model.cpp)
  target_include_directories(rondo_chip${number} SYSTEM PRIVATE ${folder} ${VERILATOR_ROOT}/include
                                                                ${VERILATOR_ROOT}/include/vltstd)
  target_compile_definitions(rondo_chip${number} PRIVATE CHIP=Chip${number} MODEL=chip_model_${number}
                             CHIP_HEADER="Chip${number}.h" ROOT_HEADER="Chip${number}___024root.h"
                             COVERAGE=$<BOOL:${RONDO_RTL_COVERAGE}>)
  target_compile_options(rondo_chip${number} PRIVATE -O1 -fno-sanitize=all)
  add_dependencies(rondo_chip${number} rondo_verilated)
  target_sources(rondo_rtl PRIVATE $<TARGET_OBJECTS:rondo_chip${number}>)
  string(APPEND models "X(chip_model_${number})")
  math(EXPR number "${number} + 1")
endforeach()
if(RONDO_RTL_COVERAGE)
  target_sources(rondo_verilated PRIVATE ${VERILATOR_ROOT}/include/verilated_cov.cpp)
endif()
set_source_files_properties(harness/models.c PROPERTIES COMPILE_DEFINITIONS "MODELS=${models}")
target_link_libraries(rondo_rtl PRIVATE rondo_verilated)
