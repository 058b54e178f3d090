/* The program that the panel shows, and what became of the latest attempt to load it. */
#ifndef RONDO_TOOLS_PANEL_SUBJECT_H
#define RONDO_TOOLS_PANEL_SUBJECT_H

#include "asm/base/buffer.h"
#include "tools/debugger/core/debugger.h"
#include "tools/load/load.h"

typedef struct {
    LoadRequest request; /* what it points to outlives the subject */
    Config config;
    Debugger *debugger; /* of the latest program that loaded, or NULL */
    Image *image;       /* NULL for a snapshot, whose image is the debugger's */
    char *messages;     /* errors or warnings, or NULL */
    bool failed;
    LoadFault fault;
    Buffer faulty_text; /* the file that the fault is in */
} Subject;

bool subject_is_empty(const Subject *subject);

/* Loads the sources, the image or the snapshot. Success replaces the debugger, and carries over
 * the breakpoints on lines; failure keeps it. */
bool subject_load(Subject *subject);

/* False if an input is a pipe, which cannot be read twice. */
bool subject_can_reload(const Subject *subject);

/* The files whose change calls for a reload: the inputs, then what they include. Each path in
 * `paths` ends with a NUL. */
void subject_list_files(const Subject *subject, Buffer *paths);

/* The first file's name, without its folder. */
const char *subject_name(const Subject *subject);

/* Frees all that was loaded; the request and the configuration stay. */
void subject_close(Subject *subject);

#endif
