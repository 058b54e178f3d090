#include "sim/fast/stack_model.h"

enum { MOST_GROWTH = 6 };

bool model_has_room(const StackModel *model, uint32_t need) {
    return model->depth - (int64_t)need >= -MODEL_REACH && model->depth + MOST_GROWTH < MODEL_REACH;
}

bool model_may_grow(const StackModel *model, uint64_t words) {
    return model->depth + (int64_t)words < MODEL_REACH;
}

Value *model_at(StackModel *model, uint32_t place) {
    int depth = model->depth - 1 - (int)place;
    while (model->low > depth) {
        model->low--;
        model->values[MODEL_REACH + model->low] = (Value){.slot = (int8_t)model->low};
    }
    return &model->values[MODEL_REACH + depth];
}

void model_push(StackModel *model, Value value) {
    model->values[MODEL_REACH + model->depth++] = value;
}

void model_pop(StackModel *model, uint32_t count) {
    if (count != 0) {
        model_at(model, count - 1);
        model->depth -= (int)count;
    }
}

void model_permute(StackModel *model, Instruction instruction) {
    Value before[2 * MODEL_REACH];
    uint32_t reach = permutation_reach(instruction);
    for (uint32_t place = 0; place < reach; place++) {
        before[place] = *model_at(model, permutation_source(instruction, place));
    }
    for (uint32_t place = 0; place < reach; place++) {
        *model_at(model, place) = before[place];
    }
}

bool model_slot_is_free(const StackModel *model, int slot) {
    for (int depth = model->low; depth < model->depth; depth++) {
        const Value *value = &model->values[MODEL_REACH + depth];
        if (!value->is_constant && value->slot == slot) {
            return false;
        }
    }
    return slot >= model->low;
}

int8_t model_free_slot(const StackModel *model) {
    int slot = model->depth; /* from `low` to here there is one more slot than there are values */
    while (!model_slot_is_free(model, slot)) {
        slot--;
    }
    return (int8_t)slot;
}

void model_learn_uncounted(StackModel *model, Value value) {
    for (int depth = model->low; depth < model->depth && !value.is_constant; depth++) {
        Value *other = &model->values[MODEL_REACH + depth];
        other->uncounted = other->uncounted || other->slot == value.slot;
    }
}

uint32_t model_moves(const StackModel *model, Move *moves) {
    uint32_t count = 0;
    for (int depth = model->low; depth < model->depth; depth++) {
        const Value *value = &model->values[MODEL_REACH + depth];
        if (value->is_constant || value->slot != depth) {
            moves[count++] =
                (Move){value->constant, (int8_t)depth, value->slot, value->is_constant};
        }
    }
    return count;
}

void model_settle(StackModel *model) {
    for (int depth = model->low; depth < model->depth; depth++) {
        Value *value = &model->values[MODEL_REACH + depth];
        *value = (Value){.slot = (int8_t)depth, .uncounted = value->uncounted};
    }
}
