option(RONDO_PANEL "Build `rondo panel` (needs SDL2, FreeType, Fontconfig, libpng, giflib and DejaVu)" ON)
if(NOT RONDO_PANEL)
  return()
endif()

include(GNUInstallDirs)
pkg_check_modules(FREETYPE IMPORTED_TARGET freetype2)
pkg_check_modules(DESKTOP IMPORTED_TARGET sdl2>=2.0.22 libpng fontconfig)
find_package(GIF 5.1)
find_path(RONDO_FONT_FOLDER DejaVuSansMono-Bold.ttf
          PATHS /usr/share/fonts /usr/local/share/fonts
          PATH_SUFFIXES truetype/dejavu dejavu TTF
          DOC "The folder with DejaVu Sans and DejaVu Sans Mono, which are built into the panel")
if(NOT FREETYPE_FOUND OR NOT DESKTOP_FOUND OR NOT GIF_FOUND OR NOT RONDO_FONT_FOLDER)
  message(FATAL_ERROR "The panel needs Debian's libsdl2-dev, libfreetype-dev, libpng-dev, "
                      "libgif-dev, libfontconfig-dev and fonts-dejavu-core. "
                      "-DRONDO_PANEL=OFF builds without it.")
endif()

# What every host shares. It needs no SDL.
file(GLOB sources CONFIGURE_DEPENDS *.c draw/*.c panes/*.c host/*.c)
add_library(rondo_panel STATIC ${sources})
target_link_libraries(rondo_panel PUBLIC rondo_debugger rondo_load PkgConfig::FREETYPE m)
set_source_files_properties(draw/canvas.c PROPERTIES COMPILE_OPTIONS -fno-math-errno)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} desktop/*.c)
list(REMOVE_ITEM sources desktop/main.c)
add_library(rondo_desktop STATIC ${sources})
target_link_libraries(rondo_desktop PUBLIC rondo_panel PkgConfig::DESKTOP GIF::GIF)
set_source_files_properties(desktop/typefaces.c PROPERTIES
                            COMPILE_DEFINITIONS RONDO_FONT_FOLDER="${RONDO_FONT_FOLDER}")

add_executable(rondo-panel desktop/main.c)
target_link_libraries(rondo-panel PRIVATE rondo_desktop rondo_options)
set_target_properties(rondo-panel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS rondo-panel RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
