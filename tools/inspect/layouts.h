/* Reads the objects that the Common Lisp library builds out of vectors; print.c draws their
 * layouts. Each of these gives nil, or "", where an object is not as expected. */
#ifndef RONDO_TOOLS_INSPECT_LAYOUTS_H
#define RONDO_TOOLS_INSPECT_LAYOUTS_H

#include "tools/inspect/objects.h"

static inline Word layout_part(const Machine *machine, Word word, Type type, uint32_t index) {
    if (!object_is(machine, word, type)) {
        return WORD_NIL;
    }
    if (type == TYPE_CONS) {
        return object_cell(machine, word)->words[index];
    }
    return index < object_length(machine, word) ? object_element(machine, word, index) : WORD_NIL;
}

static inline const char *layout_symbol_name(const Image *image, Word word) {
    bool named = word_is(word, TYPE_SYMBOL) && word_payload(word) < image->symbol_count;
    return named ? image_string(image, image->symbols[word_payload(word)]) : "";
}

/* The list of a structure's slots, whose values are its elements from 1 on. */
static inline Word layout_slot_names(const Machine *machine, Word structure) {
    Word layout = layout_part(machine, structure, TYPE_ARRAY, 0);
    const char *tag =
        layout_symbol_name(machine->image, layout_part(machine, layout, TYPE_CONS, 0));
    return strcmp(tag, "%structure") != 0
               ? WORD_NIL
               : layout_part(machine, layout_part(machine, layout, TYPE_CONS, 1), TYPE_CONS, 1);
}

/* The table in a hash table, or the rows of an array; any other value itself. */
static inline Word layout_contents(const Machine *machine, Word word) {
    const char *tag =
        layout_symbol_name(machine->image, layout_part(machine, word, TYPE_VECTOR, 0));
    Word contents = layout_part(machine, word, TYPE_VECTOR, 2);
    return strcmp(tag, "%hash-table") == 0 ? layout_part(machine, contents, TYPE_ARRAY, 0)
           : strcmp(tag, "%array") == 0    ? contents
                                           : word;
}

#endif
