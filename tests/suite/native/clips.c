/* Uses and misuses clips, blends and suggestions, and prints the status and message of each call. */
#include <math.h>
#include <string.h>

#include "../../../examples/c/scene.h"

#define SHOW(call) do { int status = call; printf("%d %s\n", status, status ? halfway_last_error() : "ok"); } while (0)

typedef struct { int start, fetches, failing, missing, broken; } Shot;

static HalfwayStatus fetch(void *user_data, int32_t frame, HalfwayPicture *result, HalfwayPicture *mask) {
    static uint8_t rgba[BYTES];
    Shot *shot = user_data;
    (void)mask, shot->fetches++;
    if (frame == shot->failing) return 42;
    draw_disc(rgba, shot->start + 2 * frame);
    if (frame != shot->missing) *result = picture(rgba);
    if (frame == shot->broken) result->row_bytes = 7;
    return HALFWAY_OK;
}

static int32_t stop(void *nothing, float done) { return (void)nothing, (void)done, 0; }

static HalfwayEngine *engine;
static HalfwaySetup *setup;
static uint8_t result[BYTES], kept[BYTES], pixels[BYTES];

/* Frame 3 of a new clip into itself. */
static HalfwayStatus morph(Shot shot) {
    HalfwayClip *clip;
    HalfwayPicture output = picture(result);
    CHECK(halfway_clip_create(1, 4, fetch, &shot, &clip));
    HalfwayFootageFrame frame = {sizeof frame, clip, clip, &output, NULL, NULL};
    HalfwayStatus status = halfway_render_footage(engine, setup, &frame);
    halfway_clip_destroy(clip);
    return status;
}

/* The opacity in the middle of a blend of a cut-out disc and a ring. */
static int opacity_of_cut_outs(const char *subject) {
    static uint8_t ring[BYTES];
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH - 64, y = i / WIDTH - 48, square = x * x + y * y;
        memset(pixels + 4 * i, square < 900 ? 255 : 0, 4);
        memset(ring + 4 * i, square < 900 && square > 200 ? 255 : 0, 4);
    }
    HalfwayPicture pictures[] = {picture(pixels), picture(ring)}, output = picture(result);
    HalfwayBlendInput disc = {sizeof disc, &pictures[0], NULL, NULL, 2, 2, NULL, 0, 0};
    HalfwayBlendInput holed = {sizeof holed, &pictures[1], NULL, NULL, 1, 1, NULL, 0, 0};
    const HalfwayBlendInput *inputs[] = {&disc, &holed};
    if (subject) CHECK(halfway_setup_set(setup, "subject", subject));
    CHECK(halfway_render_blend(engine, setup, &(HalfwayBlendFrame){sizeof(HalfwayBlendFrame), inputs, 2, &output, NULL, NULL}));
    return result[4 * (48 * WIDTH + 64) + 3];
}

int main(void) {
    Shot shot = {.start = 40};
    HalfwayClip *clip;
    CHECK(halfway_engine_create(NULL, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_setup_set(setup, "meaning", "off") | halfway_setup_set(setup, "quality", "draft"));
    SHOW(halfway_clip_create(1, 4, NULL, NULL, &clip));
    SHOW(halfway_clip_create(4, 1, fetch, &shot, &clip));
    SHOW(halfway_clip_create(INT32_MIN, INT32_MAX, fetch, &shot, &clip));
    SHOW(halfway_render_footage(engine, setup, &(HalfwayFootageFrame){.struct_size = sizeof(HalfwayFootageFrame)}));
    SHOW(morph(shot));
    CHECK(halfway_setup_set_frame(setup, 3));
    SHOW(morph((Shot){.start = 40, .failing = 1}));
    SHOW(morph((Shot){.start = 40, .broken = 3}));
    SHOW(morph((Shot){.start = 40, .missing = 3}));
    SHOW(morph((Shot){.start = 40, .missing = 1}));

    draw_disc(pixels, 90);
    CHECK(halfway_clip_create(1, 4, fetch, &shot, &clip));
    HalfwayPicture still = picture(pixels), output = picture(result);
    double fixed[] = {90, 48}, tracked[] = {42, 48, 44, 48, 46, 48, 48, 48};
    HalfwayBlendInput first = {sizeof first, &still, NULL, NULL, 1, 1, fixed, 1, 0};
    HalfwayBlendInput second = {sizeof second, NULL, NULL, clip, 1, 1, tracked, 1, 1};
    const HalfwayBlendInput *inputs[] = {&first, &second};
    HalfwayBlendFrame frame = {sizeof frame, inputs, 2, &output, stop, NULL};
#define BLEND halfway_render_blend(engine, setup, &frame)
    SHOW(BLEND);
    frame.progress = NULL;
    CHECK(BLEND);
    report("frame", 3, result);
    memcpy(kept, result, BYTES);
    shot.fetches = 0;
    CHECK(halfway_setup_set_frame(setup, 2));
    CHECK(BLEND);
    printf("fetches: %d\n", shot.fetches);
    CHECK(halfway_engine_purge(engine) | halfway_setup_set_frame(setup, 3));
    CHECK(BLEND);
    printf("same: %d\n", !memcmp(kept, result, BYTES));

#define SHOW_WITH(field, value) do { \
        char saved[sizeof field]; \
        memcpy(saved, &field, sizeof field), field = value; \
        SHOW(BLEND); \
        memcpy(&field, saved, sizeof field); \
    } while (0)
    SHOW_WITH(shot.start, 41);
    SHOW_WITH(frame.input_count, 9);
    SHOW_WITH(frame.inputs, NULL);
    SHOW_WITH(frame.output, &still);
    SHOW_WITH(inputs[1], NULL);
    SHOW_WITH(first.struct_size, 8);
    SHOW_WITH(first.picture, NULL);
    SHOW_WITH(second.picture, &still);
    SHOW_WITH(first.points, NULL);
    SHOW_WITH(first.point_count, SIZE_MAX);
    SHOW_WITH(fixed[0], INFINITY);
    SHOW_WITH(first.color_weight, NAN);

    double pairs[4];
    size_t count = 7;
    HalfwayFrame same = {sizeof same, &still, &still, NULL, NULL, NULL};
    SHOW(halfway_suggest_pairs(engine, setup, &same, pairs, 1, NULL));
    SHOW(halfway_suggest_pairs(engine, setup, &same, NULL, 1, &count));
    CHECK(halfway_suggest_pairs(engine, setup, &same, pairs, 1, &count));
    printf("suggested: %d\n", (int)count);
    printf("opacity unasked: %d\n", opacity_of_cut_outs(NULL));
    printf("opacity with a subject: %d\n", opacity_of_cut_outs("auto"));
    halfway_clip_destroy(clip);
    halfway_clip_destroy(NULL);
    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
}
