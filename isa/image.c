#include "isa/image.h"

#include <stdlib.h>

const ImageRoutine *image_routine_at(const Image *image, uint32_t address) {
    uint32_t low = 0;
    uint32_t high = image->routine_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (image->routines[middle].address <= address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == 0) {
        return NULL;
    }
    const ImageRoutine *routine = &image->routines[low - 1];
    return address - routine->address <= header_length(image->code[routine->address]) ? routine
                                                                                      : NULL;
}

void image_free(Image *image) {
    free(image->code);
    free(image->cells);
    free(image->globals);
    free(image->symbols);
    free(image->routines);
    free(image->places);
    free(image->files);
    free(image->slots);
    free(image->strings);
    *image = (Image){0};
}
