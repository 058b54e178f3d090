include(GNUInstallDirs)

add_executable(fill-template completions.c main.c manual.c)
target_link_libraries(fill-template PRIVATE rondo_options)

# Makes NAME from a template, and installs it in FOLDER.
function(install_filled template name folder)
  set(filled ${CMAKE_CURRENT_BINARY_DIR}/${name})
  add_custom_command(OUTPUT ${filled} COMMAND fill-template ${template} ${filled}
                     DEPENDS fill-template ${template} VERBATIM)
  add_custom_target(fill-${name} ALL DEPENDS ${filled})
  install(FILES ${filled} DESTINATION ${folder})
endfunction()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(share ${CMAKE_INSTALL_DATAROOTDIR})
configure_file(rondo.1.in rondo.1.in @ONLY)
install_filled(${CMAKE_CURRENT_BINARY_DIR}/rondo.1.in rondo.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_filled(${here}/completion.bash rondo ${share}/bash-completion/completions)
install_filled(${here}/completion.zsh _rondo ${share}/zsh/site-functions)
install_filled(${here}/completion.fish rondo.fish ${share}/fish/vendor_completions.d)

install(TARGETS rondo)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/firmware DESTINATION ${CMAKE_INSTALL_DATADIR}/rondo
        FILES_MATCHING PATTERN *.lisp PATTERN *.s)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)

set(with_panel $<TARGET_EXISTS:rondo-panel>)
install(FILES $<${with_panel}:${here}/copyright> TYPE DOC)
install(FILES $<${with_panel}:${here}/rondo-panel.1> DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Rondo <maintainers@users.noreply.rondo.example>"
    CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "cycle-accurate simulator of Henry Baker's linear stack machine")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
"Rondo runs Linear Lisp, ordinary Common Lisp or assembly on a simulated stack
CPU, and accounts for every clock. It has a debugger that steps both ways,
a graphical panel, measuring tools and a C library.
.
Only the panel needs the recommended packages, and only linking the static
library needs the suggested ones.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_PROVIDES "librondo${PROJECT_VERSION_MAJOR}, librondo-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libelf-dev, libinih-dev, libjansson-dev, zlib1g-dev")
set(CPACK_RONDO_ARCHITECTURE ${CMAKE_LIBRARY_ARCHITECTURE})
file(CONFIGURE OUTPUT triggers CONTENT "activate-noawait ldconfig\n")
file(CONFIGURE OUTPUT shlibs CONTENT "librondo ${PROJECT_VERSION_MAJOR} rondo (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/triggers
                                       ${CMAKE_CURRENT_BINARY_DIR}/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PRE_BUILD_SCRIPTS ${here}/debian.cmake)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES /\\.git/ /\\.cache/ "^${PROJECT_SOURCE_DIR}/build[^/]*/")
include(CPack)
