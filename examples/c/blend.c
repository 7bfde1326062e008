/* Blends three pictures, with points to guide their match and a mask on one.
 * cc -Iinclude examples/c/blend.c -Ltarget/release -lhalfway -o blend */
#include <math.h>
#include <string.h>

#include "scene.h"

enum { COUNT = 3 };

int main(void) {
    static const int centers[COUNT] = {34, 58, 94};
    static uint8_t pixels[COUNT][BYTES], hidden[BYTES], result[BYTES];
    HalfwayPicture pictures[COUNT], mask = picture(hidden), output = picture(result);
    HalfwayBlendInput inputs[COUNT];
    double points[COUNT][4];
    for (int i = 0; i < COUNT; i++) {
        draw_disc(pixels[i], centers[i]);
        pictures[i] = picture(pixels[i]);
        /* The disc's middle, and its top, which the last picture goes without. */
        double own[4] = {centers[i], HEIGHT / 2, i == COUNT - 1 ? NAN : centers[i], HEIGHT / 2 - 16};
        memcpy(points[i], own, sizeof own);
        inputs[i] = (HalfwayBlendInput){
            .struct_size = sizeof(HalfwayBlendInput),
            .picture = &pictures[i],
            .shape_weight = 1,
            .color_weight = 1,
            .points = points[i],
            .point_count = 2,
        };
    }
    /* A white bar along the top of the first picture, which stays out of the match. */
    memset(pixels[0], 255, 8 * WIDTH * 4);
    memset(hidden, 255, 12 * WIDTH * 4);
    inputs[0].mask = &mask;

    HalfwayEngine *engine;
    HalfwaySetup *setup;
    CHECK(halfway_engine_create(NULL, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_setup_set(setup, "meaning", "off"));

    const HalfwayBlendInput *list[COUNT] = {&inputs[0], &inputs[1], &inputs[2]};
    HalfwayBlendFrame frame = {.struct_size = sizeof frame, .inputs = list, .input_count = COUNT, .output = &output};
    for (double weight = 0; weight <= 2; weight++) {
        inputs[2].shape_weight = weight;
        CHECK(halfway_render_blend(engine, setup, &frame));
        report("weight", weight, result);
    }

    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    return 0;
}
