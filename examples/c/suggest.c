/* Takes the automatic match over as pairs of points, and morphs by those alone.
 * cc -Iinclude examples/c/suggest.c -Ltarget/release -lhalfway -o suggest */
#include "scene.h"

enum { MOST = 12 };

int main(void) {
    static uint8_t first[BYTES], second[BYTES], result[BYTES];
    draw_disc(first, 58);
    draw_disc(second, 70);

    HalfwayEngine *engine;
    HalfwaySetup *setup;
    CHECK(halfway_engine_create(NULL, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_setup_set(setup, "meaning", "off"));

    HalfwayPicture from = picture(first), to = picture(second), output = picture(result);
    HalfwayFrame frame = {.struct_size = sizeof frame, .from = &from, .to = &to, .output = &output};
    double pairs[4 * MOST];
    size_t count;
    CHECK(halfway_suggest_pairs(engine, setup, &frame, pairs, MOST, &count));
    for (const double *pair = pairs; pair < pairs + 4 * count; pair += 4) {
        printf("%.1f, %.1f goes to %.1f, %.1f\n", pair[0], pair[1], pair[2], pair[3]);
        CHECK(halfway_setup_add_pair(setup, pair[0], pair[1], pair[2], pair[3]));
    }

    CHECK(halfway_setup_set(setup, "warp", "tps"));
    CHECK(halfway_setup_set_number(setup, "alpha", 0.5));
    CHECK(halfway_render(engine, setup, &frame));
    report("alpha", 0.5, result);

    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    return 0;
}
