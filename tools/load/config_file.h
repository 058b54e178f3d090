/* Machines as INI files. A key may be written whole, or under the section before its dot:
 *
 *   version = 2
 *   rc = classic
 *   [perm]
 *   width = 8 */
#ifndef RONDO_TOOLS_LOAD_CONFIG_FILE_H
#define RONDO_TOOLS_LOAD_CONFIG_FILE_H

#include "sim/config.h"

#include <stdio.h>

/* A file that gives no version, and no key that version 1 lacked, is of version 1. */
enum { CONFIG_FORMAT_VERSION = 2 };

/* Sets the keys that the file names. On failure, says why and leaves `config` alone. `bytes`, if
 * not NULL, stand for the file's contents. */
bool config_file_read(const char *path, const void *bytes, size_t size, Config *config,
                      FILE *messages);

/* Every key, with its meaning as a comment. */
void config_file_write(FILE *out, const Config *config);

#endif
