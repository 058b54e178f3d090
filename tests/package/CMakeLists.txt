set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_test(NAME package_help COMMAND ${here}/help $<TARGET_FILE:rondo> ${PROJECT_BINARY_DIR}/tools/package)

# A build for debugging names its sources, and is not for shipping.
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS AND CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT RONDO_SANITIZE)
  add_test(NAME package_deb COMMAND ${here}/deb ${PROJECT_BINARY_DIR} ${RONDO_PANEL} ${PROJECT_SOURCE_DIR})
endif()
