/* A GIF with one palette, made from the theme. Each frame holds only the pixels that changed. */
#include "tools/load/output.h"
#include "tools/panel/desktop/pictures.h"
#include "tools/panel/panes/panes.h"

#include <gif_lib.h>
#include <limits.h>
#include <stdlib.h>

enum { PALETTE_SIZE = 256, TRANSPARENT = PALETTE_SIZE - 1, NEAREST_SIZE = 1 << 18 };

/* Times are in hundredths of a second. */
enum { FRAMES_TO_A_MOVE = 12, FRAME_TIME = 4, REST_TIME = 30, STALL_TIME = 6, END_TIME = 150 };

typedef struct {
    GifFileType *file;
    bool light;
    GifColorType palette[PALETTE_SIZE];
    int colour_count;
    uint8_t nearest[NEAREST_SIZE]; /* for each colour of 6 bits a channel, 1 + its index, or 0 */
    uint8_t *shown;                /* the index of each pixel, as the frames so far leave it */
    uint8_t *changes;
} Film;

static void add_ramp(Film *film, Colour from, Colour to, int steps) {
    for (int step = 1; step <= steps && film->colour_count < TRANSPARENT; step++) {
        Paint paint = colour_paint(colour_mix(from, to, (double)step / steps), film->light);
        film->palette[film->colour_count++] =
            (GifColorType){(uint8_t)(paint >> 16U), (uint8_t)(paint >> 8U), (uint8_t)paint};
    }
}

/* Anti-aliased edges lie on the ramps between a colour and what it is drawn on. */
static void make_palette(Film *film) {
    static const Colour plain[] = {COLOUR_BACKGROUND, COLOUR_PANE,      COLOUR_RAISED,
                                   COLOUR_LINE,       COLOUR_FAINT,     COLOUR_QUIET,
                                   COLOUR_NOW_BAND,   COLOUR_ALARM_BAND};
    static const Colour accents[] = {COLOUR_TEXT, COLOUR_NOW,   COLOUR_ANCHOR,
                                     COLOUR_RING, COLOUR_ALARM, COLOUR_KEYWORD};
    for (size_t i = 0; i < sizeof plain / sizeof plain[0]; i++) {
        add_ramp(film, plain[i], plain[i], 1);
    }
    add_ramp(film, COLOUR_PANE, colour_mix(COLOUR_PANE, COLOUR_RAISED, 0.55), 1);
    for (size_t i = 0; i < sizeof accents / sizeof accents[0]; i++) {
        add_ramp(film, COLOUR_PANE, accents[i], i == 0 ? 24 : 10);
    }
    for (int i = 0; i < TILE_COLOUR_COUNT; i++) {
        add_ramp(film, COLOUR_PANE, tile_colours[i], 14);
        add_ramp(film, COLOUR_PANE, tile_line_colour(word_from_integer(i)), 1);
    }
    add_ramp(film, COLOUR_PANE, tile_colour(WORD_NIL), 8);
    for (int stall = 0; stall <= STALL_COUNT; stall++) {
        add_ramp(film, colour_mix(COLOUR_PANE, stall_colour((Stall)stall), 0.7),
                 stall_colour((Stall)stall), 2);
    }
}

static uint8_t index_of(Film *film, uint32_t pixel) {
    uint8_t *known =
        &film->nearest[(pixel >> 6U & 0x3f000U) | (pixel >> 4U & 0xfc0U) | (pixel >> 2U & 0x3fU)];
    for (int i = 0, best = *known != 0 ? 0 : INT_MAX; best > 0 && i < film->colour_count; i++) {
        int red = (int)(pixel >> 16U & 0xfcU) + 2 - film->palette[i].Red;
        int green = (int)(pixel >> 8U & 0xfcU) + 2 - film->palette[i].Green;
        int blue = (int)(pixel & 0xfcU) + 2 - film->palette[i].Blue;
        int distance = 2 * red * red + 4 * green * green + 3 * blue * blue;
        if (distance < best) {
            best = distance;
            *known = (uint8_t)(i + 1);
        }
    }
    return (uint8_t)(*known - 1);
}

static bool add_frame(Film *film, Panel *panel, double phase, int time) {
    const Canvas *canvas = &panel->screen.canvas;
    player_settle(&panel->player, phase);
    panel_finish_work(panel);
    panel_draw(panel);
    if (picture_is_incomplete()) {
        return false;
    }
    GifByteType control[4];
    EGifGCBToExtension(&(GraphicsControlBlock){DISPOSE_DO_NOT, false, time, TRANSPARENT}, control);
    size_t count = (size_t)canvas->width * (size_t)canvas->height;
    for (size_t i = 0; i < count; i++) {
        uint8_t index = index_of(film, canvas->pixels[i]);
        film->changes[i] = index == film->shown[i] ? TRANSPARENT : index;
        film->shown[i] = index;
    }
    return EGifPutExtension(film->file, GRAPHICS_EXT_FUNC_CODE, sizeof control, control) &&
           EGifPutImageDesc(film->file, 0, 0, canvas->width, canvas->height, false, NULL) &&
           EGifPutLine(film->file, film->changes, (int)count);
}

static bool begin_film(Film *film, const Canvas *canvas) {
    static const char application[] = "NETSCAPE2.0";
    static const uint8_t loop_for_ever[] = {1, 0, 0};
    ColorMapObject map = {PALETTE_SIZE, 8, false, film->palette};
    EGifSetGifVersion(film->file, true);
    return EGifPutScreenDesc(film->file, canvas->width, canvas->height, 8, 0, &map) &&
           EGifPutExtensionLeader(film->file, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(film->file, sizeof application - 1, application) &&
           EGifPutExtensionBlock(film->file, sizeof loop_for_ever, loop_for_ever) &&
           EGifPutExtensionTrailer(film->file);
}

static bool shoot(Film *film, Panel *panel, uint64_t clocks) {
    Player *player = &panel->player;
    const Trail *trail = &player->trail;
    uint64_t last = trail->cycle + clocks;
    bool sound =
        begin_film(film, &panel->screen.canvas) && add_frame(film, panel, 1, 2 * REST_TIME);
    for (uint64_t cycle = trail->cycle + 1; sound && cycle <= last; cycle++) {
        player_seek(player, cycle);
        player_settle(player, 1);
        if (trail->cycle != cycle) {
            break;
        }
        bool moves =
            trail->shifted_at == cycle || (trail->move_count > 0 && trail->moves[0].cycle == cycle);
        for (int frame = 1; sound && moves && frame < FRAMES_TO_A_MOVE; frame++) {
            sound = add_frame(film, panel, (double)frame / FRAMES_TO_A_MOVE, FRAME_TIME);
        }
        bool ends = cycle == last || panel_machine(panel)->state.status != MACHINE_RUNNING;
        int time = moves ? REST_TIME : STALL_TIME;
        sound = sound && add_frame(film, panel, 1, ends ? END_TIME : time);
    }
    return sound;
}

/* A failure of the stream is left for output_commit to report. */
static int write_bytes(GifFileType *file, const GifByteType *bytes, int count) {
    fwrite(bytes, 1, (size_t)count, file->UserData);
    return count;
}

static bool record(Panel *panel, uint64_t clocks, FILE *stream) {
    size_t count = (size_t)panel->screen.canvas.width * (size_t)panel->screen.canvas.height;
    Film *film = calloc(1, sizeof *film);
    uint8_t *pixels = malloc(2 * count);
    int error = 0;
    GifFileType *file = film && pixels ? EGifOpen(stream, write_bytes, &error) : NULL;
    bool sound = false;
    if (file) {
        film->file = file;
        film->shown = memset(pixels, TRANSPARENT, count);
        film->changes = pixels + count;
        film->light = panel->screen.canvas.light;
        make_palette(film);
        sound = shoot(film, panel, clocks);
        sound = EGifCloseFile(file, &error) == GIF_OK && sound;
    }
    free(pixels);
    free(film);
    return sound;
}

bool write_animation(Panel *panel, uint64_t clocks, const char *path, FILE *messages) {
    Output output;
    if (!output_open(&output, path, messages)) {
        return false;
    }
    if (!record(panel, clocks, output.stream)) {
        output_abandon(&output);
        fprintf(messages, "rondo: out of memory for the animation\n");
        return false;
    }
    return output_commit(&output, messages);
}
