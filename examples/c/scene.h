/* What the examples work on: a soft disc at some place along the middle row. */
#include <halfway.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 128, HEIGHT = 96, BYTES = WIDTH * HEIGHT * 4 };

#define CHECK(call)                                                   \
    do {                                                              \
        if ((call) != HALFWAY_OK) {                                   \
            fprintf(stderr, "%s: %s\n", #call, halfway_last_error()); \
            exit(1);                                                  \
        }                                                             \
    } while (0)

static inline HalfwayPicture picture(uint8_t *rgba) {
    return (HalfwayPicture){
        .struct_size = sizeof(HalfwayPicture),
        .pixels = rgba,
        .row_bytes = WIDTH * 4,
        .width = WIDTH,
        .height = HEIGHT,
        .depth = HALFWAY_U8,
        .channels = HALFWAY_RGBA,
    };
}

static inline void draw_disc(uint8_t *rgba, int center_x) {
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH - center_x, y = i / WIDTH - HEIGHT / 2;
        int level = 6 * (16 * 16 - x * x - y * y);
        uint8_t grey = level < 0 ? 0 : level > 255 ? 255 : level;
        rgba[4 * i] = rgba[4 * i + 1] = rgba[4 * i + 2] = grey;
        rgba[4 * i + 3] = 255;
    }
}

/* Prints where the bright part of the middle row starts and ends. A dissolve would have none. */
static inline void report(const char *name, double value, const uint8_t *rgba) {
    int first = -1, last = -1;
    for (int x = 0; x < WIDTH; x++) {
        if (rgba[4 * (HEIGHT / 2 * WIDTH + x)] > 220) {
            first = first < 0 ? x : first;
            last = x;
        }
    }
    printf("%s %.2f: the disc spans %d to %d\n", name, value, first, last);
}
