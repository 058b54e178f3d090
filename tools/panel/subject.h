/* The program that the panel shows, and what became of the latest attempt to load it. */
#ifndef RONDO_TOOLS_PANEL_SUBJECT_H
#define RONDO_TOOLS_PANEL_SUBJECT_H

#include "asm/base/buffer.h"
#include "tools/debugger/core/debugger.h"
#include "tools/panel/request.h"

typedef struct {
    KeptRequest kept;
    Config config;
    Debugger *debugger; /* of the latest program that loaded, or NULL */
    Image *image;       /* NULL for a snapshot, whose image is the debugger's */
    char *messages;     /* errors or warnings, or NULL */
    bool failed;
    LoadFault fault;
    Buffer faulty_text; /* the file that the fault is in */
} Subject;

bool subject_is_empty(const Subject *subject);

/* What a new debugger takes over from the old. */
typedef enum { KEEP_NOTHING, KEEP_BREAKPOINTS, KEEP_BREAKPOINTS_AND_INPUT } Keeping;

/* Loads the sources, the image or the snapshot. A failure leaves the old debugger in place, unless
 * nothing was to be kept. */
bool subject_load(Subject *subject, const LoadRequest *request, Keeping keeping);

/* Puts the same program, with its breakpoints and its input, on another machine. A failure changes
 * nothing, and gives the reason in `why`. */
bool subject_change_machine(Subject *subject, const Config *config, char *why, size_t why_size);

/* The path of the first input if that is a file that can be read again, or else NULL. */
const char *subject_path(const Subject *subject);

/* False if an input is a pipe, which cannot be read twice. */
bool subject_can_reload(const Subject *subject);

/* The files whose change calls for a reload: the inputs, then what they include. Each path in
 * `paths` ends with a NUL. */
void subject_list_files(const Subject *subject, Buffer *paths);

/* The first file's name, without its folder. */
const char *subject_name(const Subject *subject);

/* The index in the image of the first input. */
uint32_t subject_first_file(const Subject *subject);

/* Frees all that was loaded; the configuration stays. */
void subject_close(Subject *subject);

#endif
