#include "tools/debugger/core/triggers.h"

#include <stdlib.h>

static void ring_add(Link **ring, Link *link, Trigger *trigger) {
    *link = (Link){*ring ? *ring : link, *ring ? (*ring)->previous : link, trigger};
    link->previous->next = link;
    link->next->previous = link;
    *ring = *ring ? *ring : link;
}

static void ring_remove(Link **ring, Link *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    if (*ring == link) {
        *ring = link->next == link ? NULL : link->next;
    }
}

/* New room is NULL. */
static bool make_room(Trigger ***items, size_t *capacity, size_t index) {
    if (index < *capacity) {
        return true;
    }
    size_t larger = 2 * (index + 1);
    Trigger **grown = realloc(*items, larger * sizeof(Trigger *));
    if (grown) {
        memset(grown + *capacity, 0, (larger - *capacity) * sizeof(Trigger *));
        *items = grown;
        *capacity = larger;
    }
    return grown != NULL;
}

size_t triggers_through_cycle(const Triggers *triggers, uint64_t cycle) {
    size_t low = 0;
    for (size_t high = triggers->cycle_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (triggers->at_cycle[middle]->subject <= cycle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool add_at_cycle(Triggers *triggers, Trigger *trigger) {
    if (!make_room(&triggers->at_cycle, &triggers->cycle_capacity, triggers->cycle_count)) {
        return false;
    }
    size_t index = triggers_through_cycle(triggers, trigger->subject);
    memmove(&triggers->at_cycle[index + 1], &triggers->at_cycle[index],
            (triggers->cycle_count++ - index) * sizeof(Trigger *));
    triggers->at_cycle[index] = trigger;
    return true;
}

static void remove_at_cycle(Triggers *triggers, const Trigger *trigger) {
    size_t index = triggers_through_cycle(triggers, trigger->subject) - 1;
    while (triggers->at_cycle[index] != trigger) {
        index--;
    }
    memmove(&triggers->at_cycle[index], &triggers->at_cycle[index + 1],
            (--triggers->cycle_count - index) * sizeof(Trigger *));
}

static bool add_at_addresses(Triggers *triggers, Trigger *trigger, const Image *image) {
    if (!triggers->at_address) {
        triggers->at_address = calloc(image->code_count, sizeof(Link *));
    }
    trigger->at_addresses = calloc(trigger->shown.address_count, sizeof(Link));
    if (!triggers->at_address || !trigger->at_addresses) {
        return false;
    }
    for (size_t i = 0; i < trigger->shown.address_count; i++) {
        ring_add(&triggers->at_address[trigger->shown.addresses[i]], &trigger->at_addresses[i],
                 trigger);
    }
    return true;
}

bool triggers_add(Triggers *triggers, Trigger *trigger, const Image *image) {
    BreakKind kind = trigger->shown.kind;
    if (!make_room(&triggers->by_number, &triggers->number_capacity, trigger->shown.number) ||
        (kind == BREAK_CYCLE && !add_at_cycle(triggers, trigger)) ||
        (kind <= BREAK_ADDRESS && !add_at_addresses(triggers, trigger, image))) {
        return false;
    }
    if (kind >= BREAK_TRAP) {
        ring_add(&triggers->polled, &trigger->among_polled, trigger);
    }
    ring_add(&triggers->all, &trigger->among_all, trigger);
    triggers->numbered = trigger->shown.number;
    triggers->by_number[trigger->shown.number] = trigger;
    return true;
}

void triggers_remove(Triggers *triggers, Trigger *trigger) {
    for (size_t i = 0; i < trigger->shown.address_count; i++) {
        ring_remove(&triggers->at_address[trigger->shown.addresses[i]], &trigger->at_addresses[i]);
    }
    if (trigger->shown.kind == BREAK_CYCLE) {
        remove_at_cycle(triggers, trigger);
    } else if (trigger->shown.kind >= BREAK_TRAP) {
        ring_remove(&triggers->polled, &trigger->among_polled);
    }
    ring_remove(&triggers->all, &trigger->among_all);
    triggers->by_number[trigger->shown.number] = NULL;
}

void trigger_free(Trigger *trigger) {
    if (trigger) {
        free(trigger->shown.addresses);
        free(trigger->shown.condition);
        free(trigger->condition);
        free(trigger->name);
        free(trigger->at_addresses);
        free(trigger);
    }
}

void triggers_free(Triggers *triggers) {
    for (size_t number = 0; number < triggers->number_capacity; number++) {
        trigger_free(triggers->by_number[number]);
    }
    free(triggers->by_number);
    free(triggers->at_cycle);
    free(triggers->at_address);
}
