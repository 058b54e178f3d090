pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson>=2.14)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

# A plan's scripts go into the binary as arrays of bytes.
set(arrays "")
foreach(script run slurm.sh parallel.sh)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sweep/scripts/${script})
  file(READ sweep/scripts/${script} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  get_filename_component(name ${script} NAME_WE)
  string(APPEND arrays "const char plan_script_${name}[] = {${bytes} 0};\n")
endforeach()
file(CONFIGURE OUTPUT plan_scripts.c CONTENT "${arrays}")

add_library(rondo_measure STATIC ${sources} plan_scripts.c)
target_compile_definitions(rondo_measure PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
target_link_libraries(rondo_measure PUBLIC rondo_inspect rondo_output
                      PRIVATE PkgConfig::JANSSON Threads::Threads m)
