/* The files that a command reads, so that it writes over none of them.
 *
 * file_read notes each file here, and output_open asks. A file is known by its device and inode,
 * whatever link or spelling reaches it, and also by its name, since an editor saves a file by
 * putting another in its place.
 *
 * Nothing is noted until inputs_begin, so librondo keeps no state here. For one thread only. */
#ifndef RONDO_ASM_BASE_INPUTS_H
#define RONDO_ASM_BASE_INPUTS_H

#include <stdbool.h>
#include <stddef.h>

void inputs_begin(void);
void inputs_end(void);

/* Notes a file that is being read, or will be; "-" is standard input. Only a regular file counts.
 * Returns false if the host is out of memory. */
bool inputs_note(const char *path);

/* Whether writing `path` would replace one of them. */
bool inputs_include(const char *path);

/* Their names, in the order noted, and then NULL. One may come more than once. */
const char *inputs_name(size_t index);

#endif
