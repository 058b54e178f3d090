/* A step of the build: copies a template, and fills in its generated parts. */
#include "tools/load/output.h"
#include "tools/package/parts.h"

#include <stdlib.h>
#include <string.h>

#define MARK "generated: "

static bool write_part(FILE *out, const char *name_and_newline) {
    static const struct {
        const char *name;
        void (*write)(FILE *);
    } parts[] = {
#define X(name) {#name "\n", write_##name},
        PARTS(X)
#undef X
    };
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (strcmp(name_and_newline, parts[i].name) == 0) {
            parts[i].write(out);
            return true;
        }
    }
    fprintf(stderr, "fill-template: there is no part named %s", name_and_newline);
    return false;
}

static bool fill(FILE *template, FILE *out) {
    char *line = NULL;
    size_t capacity = 0;
    bool known = true;
    while (known && getline(&line, &capacity, template) > 0) {
        const char *mark = strstr(line, MARK);
        if (mark) {
            known = write_part(out, mark + strlen(MARK));
        } else {
            fputs(line, out);
        }
    }
    free(line);
    return known && feof(template);
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: fill-template TEMPLATE OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    FILE *template = fopen(arguments[1], "r");
    if (!template) {
        perror(arguments[1]);
        return EXIT_FAILURE;
    }
    Output output = {0};
    bool done = output_open(&output, arguments[2], stderr) && fill(template, output.stream) &&
                output_commit(&output, stderr);
    output_abandon(&output);
    fclose(template);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
