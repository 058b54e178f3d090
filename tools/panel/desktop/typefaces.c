#include "tools/panel/desktop/typefaces.h"

#include <errno.h>
#include <fontconfig/fontconfig.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

/* The assembler copies each file in, from the folder that the build found. */
#define EMBED(name, file)                                                                          \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"" RONDO_FONT_FOLDER "/" file "\"\n" #name  \
            "_end:\n.popsection");                                                                 \
    extern const uint8_t name[], name##_end[] /* NOLINT(bugprone-macro-parentheses) */

EMBED(sans_file, "DejaVuSans.ttf");
EMBED(sans_bold_file, "DejaVuSans-Bold.ttf");
EMBED(mono_file, "DejaVuSansMono.ttf");
EMBED(mono_bold_file, "DejaVuSansMono-Bold.ttf");

static FontFile embedded(const uint8_t *start, const uint8_t *end) {
    return (FontFile){.bytes = start, .size = (uintptr_t)end - (uintptr_t)start};
}

/* The best of the system's fonts that have the character and are not in colour, or NULL. */
static FcPattern *match(uint32_t character) {
    FcCharSet *wanted = FcCharSetCreate();
    FcPattern *pattern = FcPatternCreate();
    FcPattern *found = NULL;
    FcResult result = FcResultNoMatch;
    if (wanted && pattern && FcCharSetAddChar(wanted, character) &&
        FcPatternAddCharSet(pattern, FC_CHARSET, wanted) &&
        FcPatternAddBool(pattern, FC_SCALABLE, FcTrue) &&
        FcPatternAddBool(pattern, FC_COLOR, FcFalse) &&
        FcConfigSubstitute(NULL, pattern, FcMatchPattern)) {
        FcDefaultSubstitute(pattern);
        found = FcFontMatch(NULL, pattern, &result);
    }
    if (pattern) {
        FcPatternDestroy(pattern);
    }
    if (wanted) {
        FcCharSetDestroy(wanted);
    }
    return found;
}

/* Fontconfig reads its files only when the first such character is drawn. */
static bool find_fallback(uint32_t character, FontFile *file) {
    static char path[PATH_MAX];
    static bool started;
    int earlier = errno;
    if (!started) {
        started = atexit(FcFini) == 0;
    }
    FcPattern *found = match(character);
    FcChar8 *name = NULL;
    FcCharSet *has = NULL;
    bool usable = found && FcPatternGetString(found, FC_FILE, 0, &name) == FcResultMatch &&
                  FcPatternGetCharSet(found, FC_CHARSET, 0, &has) == FcResultMatch &&
                  FcCharSetHasChar(has, character);
    if (usable) {
        snprintf(path, sizeof path, "%s", (const char *)name);
        *file = (FontFile){.path = path};
        FcPatternGetInteger(found, FC_INDEX, 0, &file->index);
    }
    if (found) {
        FcPatternDestroy(found);
    }
    errno = errno == ENOMEM ? errno : earlier;
    return usable;
}

FontSupply desktop_fonts(void) {
    return (FontSupply){.faces = {[FACE_SANS] = embedded(sans_file, sans_file_end),
                                  [FACE_SANS_BOLD] = embedded(sans_bold_file, sans_bold_file_end),
                                  [FACE_MONO] = embedded(mono_file, mono_file_end),
                                  [FACE_MONO_BOLD] = embedded(mono_bold_file, mono_bold_file_end)},
                        .find_fallback = find_fallback};
}
