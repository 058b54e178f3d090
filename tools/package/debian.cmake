# CPack runs this on the installed files, before it packs them: it adds what Debian expects.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
set(root "${CPACK_TEMPORARY_DIRECTORY}")
set(prefix "${root}${CPACK_PACKAGING_INSTALL_PREFIX}")

file(GLOB pages "${prefix}/share/man/man1/*.1")
execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
file(RENAME "${prefix}/share/zsh/site-functions" "${prefix}/share/zsh/vendor-completions")

# Debian keeps a pkg-config file in the folder of its architecture, one further from the library.
if(CPACK_RONDO_ARCHITECTURE AND EXISTS "${prefix}/lib/pkgconfig/rondo.pc")
  file(READ "${prefix}/lib/pkgconfig/rondo.pc" module)
  string(REPLACE "{pcfiledir}/.." "{pcfiledir}/../.." module "${module}")
  file(WRITE "${prefix}/lib/${CPACK_RONDO_ARCHITECTURE}/pkgconfig/rondo.pc" "${module}")
  file(REMOVE_RECURSE "${prefix}/lib/pkgconfig")
endif()

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${prefix}/share/doc/rondo/changelog"
     "rondo (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
     "  * Rondo ${CPACK_PACKAGE_VERSION}, as README.md describes it.\n\n"
     " -- ${CPACK_PACKAGE_CONTACT}  ${date}\n")
execute_process(COMMAND gzip -9n "${prefix}/share/doc/rondo/changelog" COMMAND_ERROR_IS_FATAL ANY)
configure_file("${CMAKE_CURRENT_LIST_DIR}/lintian-overrides" "${prefix}/share/lintian/overrides/rondo" COPYONLY)

# The packager's umask must not decide who can read the package's files.
execute_process(COMMAND chmod -R u=rwX,go=rX "${root}" COMMAND_ERROR_IS_FATAL ANY)

# CPack's own use of dpkg-shlibdeps would make every library a Depends. Those that only the panel
# loads are Recommends, so that a server need not have SDL, and X11 and sound behind it.
file(GLOB_RECURSE libraries "${prefix}/librondo.so")
set(programs "${prefix}/bin/rondo" ${libraries})
if(EXISTS "${prefix}/bin/rondo-panel")
  list(APPEND programs -dRecommends "${prefix}/bin/rondo-panel")
endif()
# dpkg-shlibdeps insists on being in a source package.
file(WRITE "${CPACK_TOPLEVEL_DIRECTORY}/debian/control" "")
execute_process(COMMAND dpkg-shlibdeps -O ${programs}
                WORKING_DIRECTORY "${CPACK_TOPLEVEL_DIRECTORY}"
                OUTPUT_VARIABLE fields ERROR_VARIABLE said RESULT_VARIABLE failure)
if(failure)
  message(FATAL_ERROR "dpkg-shlibdeps, from Debian's dpkg-dev, failed: ${failure}\n${said}")
endif()
foreach(field Depends Recommends)
  if(fields MATCHES "shlibs:${field}=([^\n]*)")
    string(TOUPPER ${field} name)
    set(CPACK_DEBIAN_PACKAGE_${name} "${CMAKE_MATCH_1}")
  endif()
endforeach()
