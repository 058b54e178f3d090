cmake_minimum_required(VERSION 3.20)
project(rondo VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "A cycle-accurate simulator of Henry Baker's linear stack machine")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(RONDO_TESTS "Build the tests (needs cmocka, GMP and the tools that they drive)" OFF)
option(RONDO_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(RONDO_WERROR "Treat warnings as errors" OFF)
option(RONDO_RTL "Build the Verilog too, if Verilator is found" ON)

# Only Verilator's output is C++, but CMake wants a language enabled above all that link with it.
find_program(RONDO_VERILATOR verilator HINTS $ENV{VERILATOR_ROOT}/bin)
if(RONDO_RTL AND RONDO_VERILATOR)
  include(CheckLanguage)
  check_language(CXX)
  if(CMAKE_CXX_COMPILER)
    enable_language(CXX)
  endif()
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_DEFAULT_SOURCE _XOPEN_SOURCE=700)
# Contracting a multiply and an add would make float results depend on the host.
add_compile_options(-Wall -Wextra -Wconversion -ffp-contract=off)
if(RONDO_WERROR)
  add_compile_options(-Werror)
endif()
if(RONDO_SANITIZE)
  add_compile_options(-g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
else()
  # An assertion names its file from the root, so that nothing installed says where it was built.
  add_compile_options("-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=")
endif()
include_directories(${PROJECT_SOURCE_DIR})
find_package(PkgConfig REQUIRED)

# rondo_part(NAME [EXCEPT file...] [PUBLIC target...] [PRIVATE target...]) makes the library
# rondo_NAME from the C files of the present folder.
function(rondo_part name)
  cmake_parse_arguments(PARSE_ARGV 1 part "" "" "EXCEPT;PUBLIC;PRIVATE")
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
  list(REMOVE_ITEM sources ${part_EXCEPT})
  add_library(rondo_${name} STATIC ${sources})
  target_link_libraries(rondo_${name} PUBLIC ${part_PUBLIC} PRIVATE ${part_PRIVATE})
endfunction()

# From the bottom up: each folder uses only those before it, which tests/tree/layers checks.
foreach(folder IN ITEMS isa sim asm firmware tools)
  add_subdirectory(${folder})
endforeach()

if(RONDO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
