/* Misuses the C interface in each way that it can detect, and prints the status and message of each. */
#include <halfway.h>
#include <stdio.h>
#include <string.h>

#define SHOW(call) do { int status = call; printf("%d %s\n", status, status ? halfway_last_error() : "ok"); } while (0)

static int32_t stop(void *calls, float done) { return (void)done, ++*(int *)calls < 2; }

int main(void) {
    static uint16_t pixels[3][8 * 8 * 3];
    for (int i = 0; i < 8 * 8 * 3; i++) pixels[0][i] = 100 * i;
    HalfwayEngine *engine;
    HalfwaySetup *setup;
    SHOW(halfway_engine_create("no such card", &engine));
    SHOW(halfway_engine_create(NULL, &engine) | halfway_setup_create(&setup));
    SHOW(halfway_engine_load_model(NULL, NULL));
    SHOW(halfway_engine_load_model(engine, NULL));
    SHOW(halfway_setup_set(setup, "paths", "wiggly"));
    SHOW(halfway_setup_set(NULL, "paths", "linear"));

    HalfwayPicture pictures[3];
    for (int i = 0; i < 3; i++) pictures[i] = (HalfwayPicture){sizeof *pictures, pixels[i], 48, 8, 8, HALFWAY_U16, HALFWAY_RGB, 0};
    struct { HalfwayFrame frame; void *from_a_later_version; } later = {{sizeof later, pictures, pictures + 1, pictures + 2, NULL, NULL}, NULL};
    HalfwayFrame *frame = &later.frame;
    int calls = 0;
    frame->progress = stop, frame->user_data = &calls;
    SHOW(halfway_render(engine, setup, frame));
    frame->progress = NULL;
    later.from_a_later_version = &calls;
    SHOW(halfway_render(engine, setup, frame));
    frame->struct_size = 0;
    SHOW(halfway_render(engine, setup, frame));
    frame->struct_size = sizeof *frame;
    pictures[1].row_bytes = 10;
    SHOW(halfway_render(engine, setup, frame));
    pictures[1] = pictures[2];
    SHOW(halfway_render(engine, setup, frame));
    SHOW(halfway_render_vulkan(engine, setup, NULL));

    pictures[1].pixels = pixels[1];
    pictures[2].pixels = pixels[2] + 7 * 24, pictures[2].row_bytes = -48;
    SHOW(halfway_setup_set_number(setup, "alpha", 0) | halfway_render(engine, setup, frame) | halfway_engine_purge(engine));
    printf("flipped: %d\n", !memcmp(pixels[2] + 7 * 24, pixels[0], 48));
    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    halfway_engine_destroy(NULL);
}
