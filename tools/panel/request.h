/* A request to load, with its own copy of every name and text. */
#ifndef RONDO_TOOLS_PANEL_REQUEST_H
#define RONDO_TOOLS_PANEL_REQUEST_H

#include "tools/load/load.h"

/* A zeroed one asks for nothing. */
typedef struct {
    LoadRequest request;
    Arena arena;
} KeptRequest;

/* Returns false, and leaves `kept` empty, if the host is out of memory. */
bool request_keep(const LoadRequest *request, KeptRequest *kept);
void request_free(KeptRequest *kept);

#endif
