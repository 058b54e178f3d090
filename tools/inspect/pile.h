/* A Buffer on the host's heap as a stack of items of one type. Unlike a list in an arena, it takes
 * next to nothing when it is small, and leaves no copies behind as it grows to millions. */
#ifndef RONDO_TOOLS_INSPECT_PILE_H
#define RONDO_TOOLS_INSPECT_PILE_H

#include "asm/base/buffer.h"

/* A push that fails sets the buffer's `failed`. Pushing may move the items. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a type takes none */
#define PILE_PUSH(pile, Type, item) buffer_add(pile, (Type[]){item}, sizeof(Type))
#define PILE_POP(pile, Type) buffer_truncate(pile, (pile)->length - sizeof(Type))
#define PILE_COUNT(pile, Type) ((pile)->length / sizeof(Type))
#define PILE_ITEMS(pile, Type) ((Type *)(void *)(pile)->bytes)
#define PILE_TOP(pile, Type) (PILE_ITEMS(pile, Type)[PILE_COUNT(pile, Type) - 1])

#endif
