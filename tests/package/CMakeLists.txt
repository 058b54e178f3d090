# A sanitized build is not for shipping, and its man page and scripts are the same.
if(RONDO_SANITIZE)
  return()
endif()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME package_help COMMAND ${here}/help $<TARGET_FILE:rondo> ${PROJECT_BINARY_DIR}/tools/package)

# A build for debugging names its sources, which the test forbids.
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS AND CMAKE_BUILD_TYPE STREQUAL "Release")
  add_test(NAME package_deb COMMAND ${here}/deb ${PROJECT_BINARY_DIR} ${RONDO_PANEL} ${PROJECT_SOURCE_DIR})
endif()
