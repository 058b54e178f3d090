/* The library's source is built in, but the viewer of a profile can read only files. */
#ifndef RONDO_TOOLS_CLI_LIBRARY_TEXT_H
#define RONDO_TOOLS_CLI_LIBRARY_TEXT_H

#include "tools/cli/options.h"
#include "tools/load/output.h"

#include <limits.h>

/* Names a folder that holds the text of the image's library files: the firmware that was installed
 * or built with this program, if it is there and unchanged, or else a copy made beside `profile`.
 * A copy that cannot be written is only complained of. Returns false if the host is out of memory.
 */
bool library_text_provide(const Options *options, const Image *image, const Output *profile,
                          char folder[PATH_MAX]);

#endif
