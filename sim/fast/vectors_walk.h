/* The way down a vector's tree to an element: the digits of a fraction in base 6. */
#ifndef RONDO_SIM_FAST_VECTORS_WALK_H
#define RONDO_SIM_FAST_VECTORS_WALK_H

#include "sim/fast/heap.h"
#include "sim/units/vector_unit.h"

enum { WAY_POINT = 58, TWO_LEVELS_MAX = ROOT_PARTS * CELL_WORDS };

typedef struct {
    uint64_t most;    /* elements in a tree of this shape */
    uint64_t inverse; /* divides by those under one part of its root, in fixed point */
    uint64_t height;  /* levels above the leaves */
} Shape;

/* For a vector of more than one cell. */
HOT const Shape *walk_shape(uint32_t length) {
#define SHAPE(span, height)                                                                        \
    { ROOT_PARTS *(uint64_t)(span), ((uint64_t)1 << WAY_POINT) / (span) + 1, height }
    static const Shape shapes[VECTOR_LEVELS - 1] = {
        SHAPE(3, 1),       SHAPE(18, 2),        SHAPE(108, 3),       SHAPE(648, 4),
        SHAPE(3888, 5),    SHAPE(23328, 6),     SHAPE(139968, 7),    SHAPE(839808, 8),
        SHAPE(5038848, 9), SHAPE(30233088, 10), SHAPE(181398528, 11)};
#undef SHAPE
    const Shape *shape = shapes;
    while (length > shape->most) {
        shape++;
    }
    return shape;
}

/* Gives the part to follow, and moves the way on to the next level. */
HOT size_t walk_next_part(uint64_t *way) {
    size_t part = (size_t)(*way >> WAY_POINT);
    *way = (*way & (((uint64_t)1 << WAY_POINT) - 1)) * CELL_PARTS;
    return part;
}

typedef struct {
    uint32_t leaf;
    Word *word;
} Element;

typedef enum {
    WALK_UNSEEN,    /* makes no access */
    WALK_FROM_ROOT, /* reads each cell above the leaf */
    WALK_BELOW_ROOT /* the same, but for the root, which is on the bus */
} WalkStart;

HOT Element walk_tree_too(FastEngine *engine, uint32_t root, uint32_t index, WalkStart start) {
    Cell *cells = engine->heap.cells;
    uint32_t length = cells[root].parts[ROOT_LENGTH];
    if (start == WALK_FROM_ROOT) {
        heap_read_too(engine, root);
    }
    if (length <= TWO_LEVELS_MAX) {
        uint32_t leaf = cells[root].parts[index / CELL_WORDS];
        return (Element){leaf, &cells[leaf].words[index % CELL_WORDS]};
    }
    const Shape *shape = walk_shape(length);
    uint64_t way = index * shape->inverse;
    uint32_t node = cells[root].parts[walk_next_part(&way)];
    uint64_t branches = shape->height - 1;
    do {
        if (start != WALK_UNSEEN) {
            heap_read_too(engine, node);
        }
        node = cells[node].parts[walk_next_part(&way)];
    } while (--branches != 0);
    return (Element){node, &cells[node].words[walk_next_part(&way) / (CELL_PARTS / CELL_WORDS)]};
}

/* The same for any vector. One of a single cell is its own leaf. */
HOT Element walk_too(FastEngine *engine, Word vector, uint32_t index, WalkStart start) {
    Cell *root = heap_cell(engine, vector);
    return cell_kind(root) == CELL_ROOT ? walk_tree_too(engine, word_payload(vector), index, start)
                                        : (Element){word_payload(vector), &root->words[index]};
}

#endif
