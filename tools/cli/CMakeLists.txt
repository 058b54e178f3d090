# The panel is a program of its own, and parses its command line with the same library.
set(parser ending.c help.c options.c process.c requests.c tables.c)
add_library(rondo_options STATIC ${parser})
target_compile_definitions(rondo_options PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
target_link_libraries(rondo_options PUBLIC rondo_load rondo_inspect)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(REMOVE_ITEM sources ${parser})
add_executable(rondo ${sources})
target_link_libraries(rondo PRIVATE rondo_options rondo_measure rondo_dap rondo_repl rondo_rtl)
set_target_properties(rondo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The firmware's text is looked for beside the program, which so names no path of the build.
include(GNUInstallDirs)
file(RELATIVE_PATH installed ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/rondo/firmware)
set(built firmware/source)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/firmware ${PROJECT_BINARY_DIR}/${built} SYMBOLIC RESULT linked)
set_source_files_properties(library_text.c PROPERTIES COMPILE_DEFINITIONS
                            "FIRMWARE_INSTALLED=\"${installed}\";FIRMWARE_BUILT=\"${built}\"")
