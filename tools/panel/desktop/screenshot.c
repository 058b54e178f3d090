#include "tools/load/output.h"
#include "tools/panel/desktop/pictures.h"

#include <png.h>
#include <stdlib.h>

bool write_screenshot(const Canvas *canvas, const char *path, FILE *messages) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB};
    size_t count = (size_t)image.width * image.height;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *colours = malloc(3 * count);
    uint8_t *file = malloc(size);
    for (size_t i = 0; colours && i < 3 * count; i++) {
        colours[i] = (uint8_t)(canvas->pixels[i / 3] >> (16 - 8 * (i % 3)));
    }
    bool encoded =
        colours && file && png_image_write_to_memory(&image, file, &size, 0, colours, 0, NULL);
    if (!encoded) {
        fprintf(messages, "rondo: out of memory for the screenshot\n");
    }
    bool written = encoded && output_write(path, file, size, messages);
    free(colours);
    free(file);
    return written;
}
