#include "tools/inspect/survey.h"

#include "tools/inspect/objects.h"
#include "tools/inspect/pile.h"

#include <stdlib.h>

enum { PAGE_MARKS = 4096, SIZE_BITS = 28, SIZE_LIMIT = (1 << SIZE_BITS) - 1 };

typedef struct {
    uint32_t label;
    unsigned size : SIZE_BITS; /* in items, when printed out in full */
    unsigned seen : 1;
    unsigned finished : 1;
    unsigned shared : 1;
    unsigned cyclic : 1;
} Mark;

typedef struct {
    Word word;
    uint32_t next; /* child */
    uint32_t count;
} Visit;

struct Survey {
    const Machine *machine;
    uint64_t items; /* of all the values so far */
    Buffer marked;  /* a pile of the words that have a mark */
    bool failed;
    Mark spare; /* stands in for a mark that there is no memory for */
    size_t page_count;
    Mark *pages[];
};

static bool has_mark(const Machine *machine, Word word) {
    return object_cell(machine, word) && word_type(word) <= TYPE_BIGNUM;
}

/* A string's elements are never followed, so a cell seen as one has a mark apart. */
static Mark *mark_of(Survey *survey, Word word) {
    size_t index = (size_t)word_payload(word) * 2 + word_is(word, TYPE_STRING);
    Mark **page = &survey->pages[index / PAGE_MARKS];
    if (!*page) {
        *page = calloc(PAGE_MARKS, sizeof(Mark));
        survey->failed |= !*page;
    }
    return *page ? &(*page)[index % PAGE_MARKS] : &survey->spare;
}

static void grow(Mark *mark, uint64_t items) {
    uint64_t size = mark->size + items;
    mark->size = (size < SIZE_LIMIT ? size : SIZE_LIMIT) & SIZE_LIMIT;
}

static Visit open_visit(Survey *survey, Word word) {
    const Cell *cell = object_cell(survey->machine, word);
    Mark *mark = mark_of(survey, word);
    mark->seen = 1;
    PILE_PUSH(&survey->marked, Word, word);
    if (word_is(word, TYPE_CONS)) {
        return (Visit){word, 0, cell_kind(cell) == CELL_FOREVER ? 1 : 2};
    }
    if (word_is(word, TYPE_STRING)) {
        grow(mark, vector_length(cell));
        return (Visit){word, 0, 0};
    }
    return (Visit){word, 0, vector_length(cell)};
}

static Word next_child(const Machine *machine, Visit *visit) {
    return word_is(visit->word, TYPE_CONS) ? object_cell(machine, visit->word)->words[visit->next++]
                                           : object_element(machine, visit->word, visit->next++);
}

/* Depth first, in the printer's own order. */
static void walk(Survey *survey, Word root) {
    Buffer path = {0};
    PILE_PUSH(&path, Visit, open_visit(survey, root));
    while (path.length > 0 && !path.failed && !survey->failed) {
        Visit *visit = &PILE_TOP(&path, Visit);
        Mark *mark = mark_of(survey, visit->word);
        if (visit->next == visit->count) {
            mark->finished = 1;
            PILE_POP(&path, Visit);
            if (path.length > 0) {
                grow(mark_of(survey, visit[-1].word), mark->size);
            }
            continue;
        }
        Word child = next_child(survey->machine, visit);
        Mark *reached = has_mark(survey->machine, child) ? mark_of(survey, child) : NULL;
        grow(mark, 1 + (reached && reached->finished ? (uint64_t)reached->size : 0));
        if (reached && reached->seen) {
            reached->shared = 1;
            reached->cyclic = reached->cyclic || !reached->finished;
        } else if (reached) {
            PILE_PUSH(&path, Visit, open_visit(survey, child));
        }
    }
    survey->failed |= path.failed || survey->marked.failed;
    buffer_free(&path);
}

Survey *survey_create(const Machine *machine) {
    size_t pages = (size_t)machine->cell_limit * 2 / PAGE_MARKS + 1;
    Survey *survey = calloc(1, sizeof *survey + pages * sizeof(Mark *));
    if (survey) {
        survey->machine = machine;
        survey->page_count = pages;
    }
    return survey;
}

bool survey_is_joint(const Survey *survey) {
    return survey->items > EXPANSION_MAX;
}

static void add_value(Survey *survey, Word word) {
    Mark *mark = has_mark(survey->machine, word) ? mark_of(survey, word) : NULL;
    if (mark && mark->seen) {
        mark->shared = 1;
    } else if (mark) {
        walk(survey, word);
        survey->items += mark->size;
    }
}

bool survey_next(Survey *survey, const Word *words, size_t count) {
    if (survey_is_joint(survey)) {
        return true;
    }
    for (; survey->marked.length > 0; PILE_POP(&survey->marked, Word)) {
        *mark_of(survey, PILE_TOP(&survey->marked, Word)) = (Mark){0};
    }
    for (size_t i = 0; i < count && (i == 0 || survey_is_joint(survey)); i++) {
        add_value(survey, words[i]);
    }
    return !survey->failed;
}

void survey_destroy(Survey *survey) {
    if (survey) {
        for (size_t i = 0; i < survey->page_count; i++) {
            free(survey->pages[i]);
        }
        buffer_free(&survey->marked);
        free(survey);
    }
}

uint32_t *survey_label(Survey *survey, Word word) {
    if (!has_mark(survey->machine, word)) {
        return NULL;
    }
    Mark *mark = mark_of(survey, word);
    return mark->cyclic || (mark->shared && survey_is_joint(survey)) ? &mark->label : NULL;
}
