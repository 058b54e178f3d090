#include "tests/differential/dice.h"

uint64_t mix(uint64_t one, uint64_t other) {
    uint64_t bits = one + (other + 1) * 0x9e3779b97f4a7c15U;
    for (int round = 0; round < 2; round++) {
        bits = (bits ^ bits >> 32U) * 6364136223846793005U;
    }
    return bits ^ bits >> 29U;
}

/* A later edit may name the key that an earlier one gave. */
static Dice edited(Dice dice, char kind) {
    for (size_t i = 0; i < dice.recipe->edit_count; i++) {
        if (dice.recipe->edits[i].from == dice.key) {
            dice.key = dice.recipe->edits[i].to;
        }
    }
    if (dice.key != KEY_PLAIN && dice.parts != NULL && dice.parts->count < PARTS_MAX) {
        dice.parts->items[dice.parts->count++] = (Part){dice.key, dice.depth, kind};
    }
    return dice;
}

Dice dice_for_definition(const Recipe *recipe, Parts *parts, unsigned number) {
    return (Dice){.recipe = recipe, .parts = parts, .key = mix(mix(0, recipe->seed), number)};
}

Dice dice_for_part(Dice *parent, char kind) {
    uint64_t key = mix(~parent->key, parent->children++);
    return edited((Dice){.recipe = parent->recipe,
                         .parts = parent->parts,
                         .key = parent->key == KEY_PLAIN ? KEY_PLAIN : key,
                         .depth = parent->depth + 1},
                  kind);
}

uint64_t dice_throw(Dice *dice) {
    return dice->key == KEY_PLAIN ? 0 : mix(dice->key, dice->throws++);
}

unsigned dice_below(Dice *dice, unsigned limit) {
    return (unsigned)(dice_throw(dice) % limit);
}

bool dice_chance(Dice *dice, unsigned times) {
    return dice_below(dice, times) == times - 1;
}
