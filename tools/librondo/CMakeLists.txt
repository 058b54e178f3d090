include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# What goes into the library is position-independent, and hidden but for rondo.h.
set(inner rondo_snapshot rondo_inspect rondo_output rondo_firmware rondo_sim rondo_asm
          rondo_syntax rondo_base rondo_isa)
set(system elf z m)
add_library(rondo_api OBJECT attachments.c machines.c saving.c)
target_compile_definitions(rondo_api PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]] CALL
  set_target_properties rondo_api ${inner}
  PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)")

# One object holds it all, so that the static library's inner names cannot clash with its user's.
list(TRANSFORM inner REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
add_custom_command(OUTPUT whole.o
  COMMAND ${CMAKE_LINKER} -r -o whole.o $<TARGET_OBJECTS:rondo_api> --start-group ${archives} --end-group
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden whole.o
  DEPENDS rondo_api $<TARGET_OBJECTS:rondo_api> ${inner}
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(librondo_static STATIC ${CMAKE_CURRENT_BINARY_DIR}/whole.o)
target_link_libraries(librondo_static INTERFACE ${system})
set_target_properties(librondo_static PROPERTIES LINKER_LANGUAGE C EXPORT_NAME static)

add_library(librondo SHARED $<TARGET_OBJECTS:rondo_api>)
target_link_libraries(librondo PRIVATE ${inner})
set_target_properties(librondo PROPERTIES EXPORT_NAME rondo VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})

foreach(target librondo librondo_static)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME rondo)
  target_include_directories(${target} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/rondo)
file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
# As flags and not as Requires.private, which would make even --cflags need their -dev packages.
list(TRANSFORM IMAGE_FILES_STATIC_LIBRARIES PREPEND -l OUTPUT_VARIABLE private_flags)
list(JOIN private_flags " " private_flags)
configure_file(rondo.pc.in rondo.pc @ONLY)
write_basic_package_version_file(rondo-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS librondo librondo_static EXPORT rondo COMPONENT library)
install(EXPORT rondo NAMESPACE rondo:: FILE rondo-config.cmake DESTINATION ${package} COMPONENT library)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rondo-config-version.cmake DESTINATION ${package}
        COMPONENT library)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rondo.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT library)
install(FILES rondo.h TYPE INCLUDE COMPONENT library)
install(DIRECTORY example/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/library-example COMPONENT library)
