/* Morphs two pictures in main memory.
 * cc -Iinclude examples/c/memory.c -Ltarget/release -lhalfway -o memory */
#include "scene.h"

int main(void) {
    static uint8_t first[BYTES], second[BYTES], result[BYTES];
    draw_disc(first, 40);
    draw_disc(second, 88);

    HalfwayEngine *engine;
    HalfwaySetup *setup;
    CHECK(halfway_engine_create(NULL, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_setup_add_pair(setup, 40, HEIGHT / 2, 88, HEIGHT / 2));

    HalfwayPicture from = picture(first), to = picture(second), output = picture(result);
    HalfwayFrame frame = {.struct_size = sizeof frame, .from = &from, .to = &to, .output = &output};
    for (double alpha = 0.25; alpha <= 1; alpha += 0.25) {
        CHECK(halfway_setup_set_number(setup, "alpha", alpha));
        CHECK(halfway_render(engine, setup, &frame));
        report("alpha", alpha, result);
    }

    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    return 0;
}
