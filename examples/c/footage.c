/* Morphs between two moving clips, with a pair of points that follows them.
 * cc -Iinclude examples/c/footage.c -Ltarget/release -lhalfway -o footage */
#include "scene.h"

enum { FIRST = 1, LAST = 5 };

typedef struct {
    int start, speed;
    uint8_t rgba[BYTES];
} Shot;

/* Halfway asks for frames in any order, and copies each before it asks for the next. */
static HalfwayStatus fetch(void *user_data, int32_t frame, HalfwayPicture *result, HalfwayPicture *mask) {
    Shot *shot = user_data;
    (void)mask;
    draw_disc(shot->rgba, shot->start + shot->speed * (frame - FIRST));
    *result = picture(shot->rgba);
    return HALFWAY_OK;
}

int main(void) {
    static Shot first = {.start = 36, .speed = 3}, second = {.start = 88, .speed = 1};
    static uint8_t result[BYTES];

    HalfwayEngine *engine;
    HalfwaySetup *setup;
    HalfwayClip *from, *to;
    CHECK(halfway_engine_create(NULL, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_clip_create(FIRST, LAST, fetch, &first, &from));
    CHECK(halfway_clip_create(FIRST, LAST, fetch, &second, &to));
    CHECK(halfway_setup_set(setup, "meaning", "off"));
    CHECK(halfway_setup_set(setup, "followFootage", "on"));
    CHECK(halfway_setup_set_number(setup, "alpha", 0.5));
    CHECK(halfway_setup_add_pair(setup, first.start, HEIGHT / 2, second.start, HEIGHT / 2));

    HalfwayPicture output = picture(result);
    HalfwayFootageFrame frame = {.struct_size = sizeof frame, .from = from, .to = to, .output = &output};
    for (int number = FIRST; number <= LAST; number++) {
        CHECK(halfway_setup_set_frame(setup, number));
        CHECK(halfway_render_footage(engine, setup, &frame));
        report("frame", number, result);
    }

    halfway_clip_destroy(from);
    halfway_clip_destroy(to);
    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    return 0;
}
