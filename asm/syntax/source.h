/* Where source text comes from. Each function returns NULL once it has reported an error. */
#ifndef RONDO_ASM_SYNTAX_SOURCE_H
#define RONDO_ASM_SYNTAX_SOURCE_H

#include "asm/syntax/workspace.h"

/* The path "-" is standard input. `wanted_at` is the place that names the file, if one does. */
Source *source_load(Workspace *workspace, const char *path, Position wanted_at);

/* Decodes a copy of what could have been a file's contents. */
Source *source_from_bytes(Workspace *workspace, const char *path, const void *bytes, size_t length);
Source *source_from_text(Workspace *workspace, const char *path, const char *text);

/* A file of the runtime library: clean UTF-8 that outlives the workspace, so it is neither copied
 * nor read. Never fails. */
Source *source_from_library(Workspace *workspace, const char *path, const char *text,
                            size_t length);

#endif
