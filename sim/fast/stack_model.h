/* The data stack as the translator sees it: which slot, or which constant, each place holds. A
 * permutation or a copy changes only this; the words themselves move once, at an exit. */
#ifndef RONDO_SIM_FAST_STACK_MODEL_H
#define RONDO_SIM_FAST_STACK_MODEL_H

#include "sim/fast/blocks.h"

typedef struct {
    Word constant;
    int8_t slot;
    uint16_t name; /* which result of the block this is, or 0 */
    bool is_constant;
    bool uncounted; /* known not to be a normal pointer */
} Value;

/* Depths count from where the block began. Below `low`, every word is in its own slot. */
typedef struct {
    Value values[2 * MODEL_REACH];
    int low;
    int depth;
} StackModel;

/* Whether the model has room for an instruction that reaches `need` words. */
bool model_has_room(const StackModel *model, uint32_t need);

/* The same for one that adds more than a few. */
bool model_may_grow(const StackModel *model, uint64_t words);

/* Place 0 is the top. */
Value *model_at(StackModel *model, uint32_t place);
void model_push(StackModel *model, Value value);
void model_pop(StackModel *model, uint32_t count);
void model_permute(StackModel *model, Instruction instruction);

bool model_slot_is_free(const StackModel *model, int slot);
int8_t model_free_slot(const StackModel *model);

/* Records what has been learnt of `value`, for every place that holds it. */
void model_learn_uncounted(StackModel *model, Value value);

/* Stores the moves that would put every word in its own slot, and returns how many. */
uint32_t model_moves(const StackModel *model, Move *moves);

/* Records that those moves have been made. */
void model_settle(StackModel *model);

static inline Value value_constant(Word constant) {
    return (Value){.constant = constant, .is_constant = true, .uncounted = true};
}

#endif
