/* Choosing a file: a path that is being typed, and the names that it may go on to. */
#ifndef RONDO_TOOLS_PANEL_CHOOSER_H
#define RONDO_TOOLS_PANEL_CHOOSER_H

#include "asm/base/buffer.h"

enum { CHOOSER_PATH_SIZE = 4096, CHOOSER_NAME_SIZE = 258 };

typedef struct {
    char text[CHOOSER_NAME_SIZE]; /* a folder's ends with a slash */
} FileName;

/* A zeroed one is ready for chooser_begin. */
typedef struct {
    char path[CHOOSER_PATH_SIZE];
    Buffer names; /* FileNames: the folders, and then the files */
    size_t highlighted;
    int error; /* the errno for a folder that cannot be read, or 0 */
} Chooser;

/* Starts in the folder of `file` or, if that is NULL or gone, in the working one. */
void chooser_begin(Chooser *chooser, const char *file);
void chooser_end(Chooser *chooser);

/* Call after each change to the path. The names are those in its folder that begin with its last
 * part or, if that is empty, the folders and programs. A path starts over at "//" and at "/~/". */
void chooser_list(Chooser *chooser);

size_t chooser_count(const Chooser *chooser);
const char *chooser_name(const Chooser *chooser, size_t index);

/* Completes the path with the highlighted name, if there is one. Returns true if the path then
 * names a file to open, and false if it names a folder, which is now listed. */
bool chooser_complete(Chooser *chooser);

#endif
