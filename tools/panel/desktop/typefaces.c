#include "tools/panel/desktop/typefaces.h"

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

FontSupply desktop_fonts(void) {
    return (FontSupply){.faces = {[FACE_SANS] = embedded(sans_file, sans_file_end),
                                  [FACE_SANS_BOLD] = embedded(sans_bold_file, sans_bold_file_end),
                                  [FACE_MONO] = embedded(mono_file, mono_file_end),
                                  [FACE_MONO_BOLD] = embedded(mono_bold_file, mono_bold_file_end)}};
}
