include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# What goes into the library is position-independent, and hidden but for rondo.h.
set(inner rondo_measure rondo_load rondo_c rondo_postscript rondo_common_lisp rondo_compiler
          rondo_link rondo_snapshot rondo_inspect rondo_output rondo_firmware rondo_sim rondo_asm
          rondo_syntax rondo_base rondo_isa)
set(system elf z m)
set(system_for_text inih jansson)
add_library(rondo_api_machines OBJECT attachments.c figures.c machines.c saving.c)
add_library(rondo_api_text OBJECT json.c programs.c)
target_compile_definitions(rondo_api_machines PRIVATE RONDO_VERSION="${PROJECT_VERSION}")
cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]] CALL
  set_target_properties rondo_api_machines rondo_api_text ${inner}
  PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)")

# Each half of the static library is one object with all that it needs, so that its inner names
# cannot clash with its user's. A program that only runs images takes the first half, and so links
# without the compiler, inih or jansson.
list(TRANSFORM inner REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
add_library(librondo_static STATIC)
foreach(half machines text)
  set(objects $<TARGET_OBJECTS:rondo_api_${half}>)
  add_custom_command(OUTPUT ${half}.o
    COMMAND ${CMAKE_LINKER} -r -o ${half}.o ${objects} --start-group ${archives} --end-group
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard --localize-symbol=__odr_asan* ${half}.o
    DEPENDS rondo_api_${half} ${objects} ${inner}
    COMMAND_EXPAND_LISTS VERBATIM)
  target_sources(librondo_static PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${half}.o)
endforeach()
target_link_libraries(librondo_static INTERFACE ${system_for_text} ${system})
set_target_properties(librondo_static PROPERTIES LINKER_LANGUAGE C EXPORT_NAME static)

add_library(librondo SHARED $<TARGET_OBJECTS:rondo_api_machines> $<TARGET_OBJECTS:rondo_api_text>)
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
set(private_flags ${system_for_text} ${IMAGE_FILES_STATIC_LIBRARIES})
list(TRANSFORM private_flags PREPEND -l)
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
