#include "tools/compiler/postscript/translator.h"

#include "asm/base/text.h"
#include "asm/syntax/report.h"

#include <ctype.h>

enum { LINE_COLUMNS = 90, STEM_BYTES = 40 };

const char *translator_name(Translator *translator, const char *stem) {
    char *name = arena_format(translator->arena, "%.*s:%u", STEM_BYTES, stem, ++translator->serial);
    for (char *next = name; *next != '\0'; next++) {
        if (strchr("abcdefghijklmnopqrstuvwxyz0123456789+-*=!?:", *next) == NULL) {
            *next = '_';
        }
    }
    return name;
}

void translator_add(Buffer *out, const char *format, ...) {
    size_t column = 0;
    while (column < out->length && column < LINE_COLUMNS &&
           out->bytes[out->length - 1 - column] != '\n') {
        column++;
    }
    buffer_add_text(out, column == 0 ? "" : column < LINE_COLUMNS ? " " : "\n  ");
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(out, format, arguments);
    va_end(arguments);
}

const char *translator_operator(Translator *translator, const Item *item) {
    Position position = item->origin.position;
    if (position.source == NULL) {
        return "";
    }
    const char *text = position.source->text;
    size_t length = position.source->length;
    size_t offset = 0;
    for (uint32_t line = 1; line < position.line && offset < length; line++) {
        offset += strcspn(text + offset, "\n") + 1;
    }
    for (uint32_t column = 1; column < position.column && offset < length; column++) {
        text_next(text, length, &offset);
    }
    if (offset >= length || text[offset] != '(') {
        return "";
    }
    text += offset + strspn(text + offset, "( \t\n");
    char *name = arena_copy(translator->arena, text, strcspn(text, "() \t\n;"));
    for (char *next = name; *next != '\0'; next++) {
        *next = (char)tolower((unsigned char)*next);
    }
    return name;
}

void translator_refuse(Translator *translator, const char *what) {
    const Item *item = translator->item;
    if (translator->procedure->blame != NULL) {
        item = translator->procedure->blame;
        const char *name = item->kind == ITEM_CALL ? translator_operator(translator, item) : "";
        what = arena_format(translator->arena, "`%s`", *name ? name : item->routine->name->name);
    }
    if (map_get(&translator->refused, what) == NULL) {
        Workspace *workspace = translator->program->workspace;
        map_set(translator->arena, &translator->refused, what, translator);
        report_error(workspace, item->origin.position, "%s cannot be translated to PostScript",
                     what);
        report_help(workspace, "it covers lists, symbols, small numbers, closures and `labels`");
    }
}
