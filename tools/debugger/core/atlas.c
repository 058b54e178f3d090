#include "tools/debugger/core/atlas.h"

#include <stdlib.h>
#include <strings.h>

/* An entry goes by its function's name, its routine's, and that of the routine's function. */
enum { NAMES_OF_ENTRY = 3 };

typedef struct {
    const char *name;
    uint32_t address;
} NamedEntry;

typedef struct {
    uint32_t file;
    uint32_t line;
    uint32_t rank;
    uint32_t address;
} LineWord;

/* Of one instruction. Ranks count from 1 through the listing of each function in turn. */
typedef struct {
    uint32_t rank;
    uint32_t first_before; /* the lowest rank from which control comes here, or 0 */
    bool fresh;            /* during a walk: some path comes here without passing the line */
} Step;

struct Atlas {
    const Image *image;
    const Landmark *landmarks;
    Step *steps;
    NamedEntry *entries; /* by name, then address */
    size_t entry_count;
    LineWord *words; /* by file, line and rank */
    size_t word_count;
    uint32_t *answer;
};

static int compare_numbers(uint64_t one, uint64_t other) {
    return (one > other) - (one < other);
}

static int compare_entries(const void *one, const void *other) {
    const NamedEntry *left = one;
    const NamedEntry *right = other;
    int order = strcasecmp(left->name, right->name);
    return order != 0 ? order : compare_numbers(left->address, right->address);
}

static int compare_words(const void *one, const void *other) {
    const LineWord *left = one;
    const LineWord *right = other;
    return left->file != right->file   ? compare_numbers(left->file, right->file)
           : left->line != right->line ? compare_numbers(left->line, right->line)
                                       : compare_numbers(left->rank, right->rank);
}

/* The index of the first item that is not below `key`. */
static size_t lower_bound(const void *key, const void *items, size_t count, size_t size,
                          int (*compare)(const void *, const void *)) {
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (compare((const char *)items + middle * size, key) < 0) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

static void rank_steps(Atlas *atlas) {
    const Landmark *landmarks = atlas->landmarks;
    uint32_t rank = 0;
    for (uint32_t entry = 1; entry < atlas->image->code_count; entry++) {
        for (uint32_t at = landmarks[entry].entry == entry ? entry : 0; at != 0;
             at = landmarks[at].following) {
            atlas->steps[at].rank = ++rank;
            Step *after[] = {&atlas->steps[landmarks[at].next],
                             &atlas->steps[landmarks[at].otherwise]};
            for (int i = 0; i < 2; i++) {
                after[i]->first_before = after[i]->first_before ? after[i]->first_before : rank;
            }
        }
    }
}

static void list_word(Atlas *atlas, uint32_t address) {
    const Image *image = atlas->image;
    const Landmark *landmark = &atlas->landmarks[address];
    const ImagePlace *place = &image->places[address];
    if (code_opcode(image->code[address]) > OP_SKIP && place->line != 0) {
        atlas->words[atlas->word_count++] =
            (LineWord){place->file, place->line, atlas->steps[address].rank, address};
    }
    if (landmark->enters) {
        atlas->entries[atlas->entry_count++] = (NamedEntry){flow_function(image, address), address};
    }
    if (landmark->enters && landmark->entry == address) {
        const ImageRoutine *routine = image_routine_at(image, address);
        atlas->entries[atlas->entry_count++] =
            (NamedEntry){image_string(image, routine->name), address};
        atlas->entries[atlas->entry_count++] =
            (NamedEntry){flow_function(image, routine->address), address};
    }
}

Atlas *atlas_create(const Image *image, const Landmark *landmarks) {
    Atlas *atlas = malloc(sizeof *atlas);
    if (!atlas) {
        return NULL;
    }
    size_t words = image->code_count;
    *atlas = (Atlas){.image = image,
                     .landmarks = landmarks,
                     .steps = calloc(words, sizeof(Step)),
                     .entries = calloc(words * NAMES_OF_ENTRY, sizeof(NamedEntry)),
                     .words = calloc(words, sizeof(LineWord)),
                     .answer = calloc(words, sizeof(uint32_t))};
    if (!atlas->steps || !atlas->entries || !atlas->words || !atlas->answer) {
        atlas_destroy(atlas);
        return NULL;
    }
    rank_steps(atlas);
    for (uint32_t address = 0; address < words; address++) {
        list_word(atlas, address);
    }
    qsort(atlas->entries, atlas->entry_count, sizeof(NamedEntry), compare_entries);
    qsort(atlas->words, atlas->word_count, sizeof(LineWord), compare_words);
    return atlas;
}

void atlas_destroy(Atlas *atlas) {
    if (atlas) {
        free(atlas->steps);
        free(atlas->entries);
        free(atlas->words);
        free(atlas->answer);
        free(atlas);
    }
}

Addresses atlas_entries(Atlas *atlas, const char *name) {
    size_t count = 0;
    for (size_t i = lower_bound(&(NamedEntry){name, 0}, atlas->entries, atlas->entry_count,
                                sizeof(NamedEntry), compare_entries);
         i < atlas->entry_count && strcasecmp(atlas->entries[i].name, name) == 0; i++) {
        if (count == 0 || atlas->answer[count - 1] != atlas->entries[i].address) {
            atlas->answer[count++] = atlas->entries[i].address;
        }
    }
    return (Addresses){atlas->answer, count};
}

static size_t find_word(const Atlas *atlas, uint32_t file, uint32_t line) {
    return lower_bound(&(LineWord){.file = file, .line = line}, atlas->words, atlas->word_count,
                       sizeof(LineWord), compare_words);
}

static bool is_word_of(const Atlas *atlas, size_t index, uint32_t file, uint32_t line) {
    return index < atlas->word_count && atlas->words[index].file == file &&
           atlas->words[index].line == line;
}

uint32_t atlas_next_line(const Atlas *atlas, uint32_t file, uint64_t line) {
    size_t index = line <= UINT32_MAX ? find_word(atlas, file, (uint32_t)line) : atlas->word_count;
    return index < atlas->word_count && atlas->words[index].file == file ? atlas->words[index].line
                                                                         : 0;
}

Addresses atlas_line(Atlas *atlas, uint32_t file, uint32_t line) {
    size_t count = 0;
    for (size_t i = find_word(atlas, file, line); is_word_of(atlas, i, file, line); i++) {
        atlas->answer[count++] = atlas->words[i].address;
    }
    return (Addresses){atlas->answer, count};
}

/* Walks one function from the line's first instruction to its last. Control only goes forward in a
 * listing, so whatever comes from before the first has not passed the line. */
static void add_starts(Atlas *atlas, const LineWord *first, const LineWord *last, size_t *count) {
    const Image *image = atlas->image;
    const Landmark *landmarks = atlas->landmarks;
    Step *steps = atlas->steps;
    const char *function = flow_function(image, first->address);
    for (uint32_t at = first->address; at != 0 && steps[at].rank <= last->rank;
         at = landmarks[at].following) {
        bool new_call = landmarks[at].enters && strcmp(flow_function(image, at), function) == 0;
        bool fresh = steps[at].fresh || steps[at].first_before < first->rank || new_call;
        bool on_line =
            image->places[at].line == first->line && image->places[at].file == first->file;
        steps[at].fresh = false;
        if (fresh && on_line) {
            atlas->answer[(*count)++] = at;
        } else if (fresh) {
            Step *after[] = {&steps[landmarks[at].next], &steps[landmarks[at].otherwise]};
            for (int i = 0; i < 2; i++) {
                after[i]->fresh = after[i]->rank > steps[at].rank && after[i]->rank <= last->rank;
            }
        }
    }
}

Addresses atlas_line_starts(Atlas *atlas, uint32_t file, uint32_t line) {
    size_t count = 0;
    for (size_t i = find_word(atlas, file, line); is_word_of(atlas, i, file, line); i++) {
        const LineWord *first = &atlas->words[i];
        while (is_word_of(atlas, i + 1, file, line) &&
               atlas->landmarks[atlas->words[i + 1].address].entry ==
                   atlas->landmarks[first->address].entry) {
            i++;
        }
        if (first->rank != 0) {
            add_starts(atlas, first, &atlas->words[i], &count);
        }
    }
    return (Addresses){atlas->answer, count};
}
