# The panel as WebAssembly: rondo.wasm, and rondo.js to load it. ../build runs this.
cmake_minimum_required(VERSION 3.20)

# Emscripten links, but its clang is called directly, with the flags that emcc would pass. Starting
# emcc for each of some 250 files would take longer than compiling them.
function(ask variable)
  execute_process(COMMAND ${ARGN} OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE
                  ERROR_QUIET)
  set(${variable} "${answer}" PARENT_SCOPE)
endfunction()
find_program(EMCC emcc REQUIRED)
ask(llvm_folder em-config LLVM_ROOT)
ask(clang_version em-config CLANG_ADD_VERSION)
ask(CMAKE_C_FLAGS_INIT ${EMCC} --cflags)
find_program(CMAKE_C_COMPILER NAMES clang-${clang_version} clang HINTS ${llvm_folder} REQUIRED)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(rondo_web LANGUAGES C)
set(CMAKE_C_LINK_EXECUTABLE "${EMCC} <LINK_FLAGS> <OBJECTS> -o <TARGET> <LINK_LIBRARIES>")

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../../../..)
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_DEFAULT_SOURCE _XOPEN_SOURCE=700)
add_compile_options(-ffp-contract=off "-fmacro-prefix-map=${root}=")
include_directories(${root})

# The host's other headers must stay out of sight, so this one is copied.
find_file(STB_TRUETYPE stb_truetype.h PATHS /usr/include /usr/local/include PATH_SUFFIXES stb
          REQUIRED)
configure_file(${STB_TRUETYPE} stb/stb_truetype.h COPYONLY)
include_directories(SYSTEM ${PROJECT_BINARY_DIR})

# This folder replaces the first two, and absent.c stands for the rest, which deal with files.
set(left_out sim/storage draw/freetype isa/elf_.* load/config_file load/output load/signals
    snapshot/snapshot.* snapshot/soundness.* snapshot/registers snapshot/input)
list(JOIN left_out "|" left_out)

function(sources_of variable)
  list(TRANSFORM ARGN REPLACE ".+" "${root}\\0/*.c")
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX "/(${left_out})\\.c$")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Only the engines and the drawing gain from -O2, which is slower to compile.
sources_of(hot sim sim/units sim/fast tools/panel/draw)
sources_of(cold isa asm asm/base asm/syntax asm/link tools/compiler/linear
           tools/compiler/common-lisp tools/load tools/inspect tools/snapshot tools/debugger/core
           tools/panel tools/panel/panes tools/panel/host)
file(GLOB own CONFIGURE_DEPENDS *.c)
set_source_files_properties(${hot} PROPERTIES COMPILE_OPTIONS -O2)
set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(${own} PROPERTIES COMPILE_OPTIONS "-O2;-Wall;-Wextra;-Wconversion")

add_subdirectory(${root}firmware firmware)
add_executable(rondo.js ${hot} ${cold} ${own})
target_link_libraries(rondo.js PRIVATE rondo_firmware)
set(exported _malloc _free _panel_seek _panel_text _panel_wheel _panel_resize _panel_notify
    _panel_toggle_breakpoint _panel_has_breakpoint)
list(JOIN exported "," exported)
target_link_options(rondo.js PRIVATE
  -O1 --no-entry -Wl,--strip-all -sWASM_BIGINT -sASSERTIONS=0
  -sMODULARIZE -sENVIRONMENT=worker -sFILESYSTEM=0 -sDYNAMIC_EXECUTION=0
  -sEXPORTED_FUNCTIONS=${exported}
  -sTOTAL_STACK=8MB -sINITIAL_MEMORY=32MB -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB)
