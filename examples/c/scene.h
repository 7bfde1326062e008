/* What both examples morph: a soft disc that moves to the right. */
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

static void draw_disc(uint8_t *rgba, int center_x) {
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH - center_x, y = i / WIDTH - HEIGHT / 2;
        int level = 6 * (16 * 16 - x * x - y * y);
        uint8_t grey = level < 0 ? 0 : level > 255 ? 255 : level;
        rgba[4 * i] = rgba[4 * i + 1] = rgba[4 * i + 2] = grey;
        rgba[4 * i + 3] = 255;
    }
}

/* Prints where the bright part of the middle row starts and ends. A dissolve would have none. */
static void report(double alpha, const uint8_t *rgba) {
    int first = -1, last = -1;
    for (int x = 0; x < WIDTH; x++) {
        if (rgba[4 * (HEIGHT / 2 * WIDTH + x)] > 220) {
            first = first < 0 ? x : first;
            last = x;
        }
    }
    printf("alpha %.2f: the disc spans %d to %d\n", alpha, first, last);
}
