/* The functions that worker/module.ts declares and calls. Text is UTF-8. */
#ifndef RONDO_TOOLS_PANEL_WEB_WASM_EXPORTS_H
#define RONDO_TOOLS_PANEL_WEB_WASM_EXPORTS_H

#include "tools/panel/host/host.h"

#include <emscripten.h>

#define EXPORTED EMSCRIPTEN_KEEPALIVE

/* The fonts that the page has handed over, and the browser's own for other characters. */
FontSupply browser_fonts(void);

/* Whether the panel has asked for a file since the last call. */
bool take_file_request(void);

#endif
