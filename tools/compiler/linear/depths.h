/* Bringing values to the top of a stack of any depth.
 *
 * Work on a picture's tiles costs as much as there are tiles, so only the top of a deep stack is
 * kept as tiles, and the rest in a cellar:
 *
 *   an outer path's words | the cellar | tiles | top
 *
 * A word in the cellar is fetched with a roll of its own, at once. The arms of a choice see only
 * tiles, so what they use is fetched before the choice. Each function here may add to the path. */
#ifndef RONDO_TOOLS_COMPILER_LINEAR_DEPTHS_H
#define RONDO_TOOLS_COMPILER_LINEAR_DEPTHS_H

#include "tools/compiler/linear/cellar.h"
#include "tools/compiler/linear/picture.h"

/* One path through the function. */
typedef struct {
    Picture picture;
    Cellar cellar;
    Block *block;
    Origin origin; /* of the latest step */
} Path;

void path_settle(Core *core, Path *path);

/* Brings values to the top, the last topmost. */
void path_bring(Core *core, Path *path, Values values);

/* The same if it is cheap, and else nothing. */
void path_prefer(Core *core, Path *path, Values values);

/* Makes tiles of the values, in any order. */
void path_gather(Core *core, Path *path, Values values);

/* -O0: brings a value to the top as `fresh`. In a deep stack it waits for its user to bring it. */
void path_fetch(Core *core, Path *path, Value *value, Value *fresh);

/* Makes tiles of all that is in the cellar. */
void path_empty_cellar(Core *core, Path *path);

/* Puts the same values as another path's in that one's order. Both cellars are, and stay, empty. */
void path_match(Core *core, Path *path, const Path *model);

#endif
