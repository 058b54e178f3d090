if(NOT TARGET rondo_panel)
  return()
endif()

add_library(panel_rig STATIC rig.c)
target_link_libraries(panel_rig PUBLIC rondo_desktop rondo_test_support)

foreach(name drawing moves events library input views files layout command)
  rondo_test(panel_${name} SOURCES test_${name}.c LIBRARIES panel_rig)
endforeach()
add_dependencies(test_panel_command rondo rondo-panel)

add_test(NAME panel_window
         COMMAND xvfb-run -a -s "-noreset -screen 0 1600x900x24"
                 ${CMAKE_CURRENT_SOURCE_DIR}/window.sh ${PROJECT_BINARY_DIR}/rondo)
