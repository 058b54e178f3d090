#include "tools/panel/examples.h"

#include "firmware/embedded.h"

#include <string.h>

static const char folder[] = "examples/";

static bool is_example(const EmbeddedFile *file) {
    return strncmp(file->path, folder, strlen(folder)) == 0;
}

size_t example_count(void) {
    size_t count = 0;
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        count += is_example(file);
    }
    return count;
}

static void summarize(const char *text, char summary[EXAMPLE_SUMMARY_SIZE]) {
    size_t length = 0;
    for (text += strspn(text, "; "); *text != '\0' && *text != '\n'; text++) {
        if (*text != '`' && length < EXAMPLE_SUMMARY_SIZE - 1) {
            summary[length++] = *text;
        }
    }
    summary[length] = '\0';
}

/* They are stored in the order of their paths, so they stand together. */
Example example_at(size_t index) {
    const EmbeddedFile *file = embedded_files;
    while (!is_example(file)) {
        file++;
    }
    file += index;
    Example example = {.input = {.path = file->path + strlen(folder), .text = file->text}};
    summarize(file->text, example.summary);
    return example;
}

size_t simplest_example(void) {
    size_t index = 0;
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (strcmp(file->path, "examples/rolls.s") == 0) {
            return index;
        }
        index += is_example(file);
    }
    return 0;
}
