/* Halfway's C interface. docs/developers/c-api.md explains it. Generated from src/capi by `make generated`. */

#ifndef HALFWAY_H
#define HALFWAY_H

#include <stddef.h>
#include <stdint.h>

// Colour is already multiplied by alpha.
#define HALFWAY_PREMULTIPLIED 1

// Values are proportional to light, and not display-encoded.
#define HALFWAY_LINEAR 2

// Depths: unsigned 8 bits a channel.
#define HALFWAY_U8 1

// Unsigned 16 bits, in the machine's byte order.
#define HALFWAY_U16 2

// 16-bit floats.
#define HALFWAY_F16 3

// 32-bit floats.
#define HALFWAY_F32 4

// Channels, in memory order: red, green, blue, alpha.
#define HALFWAY_RGBA 1

// Blue, green, red, alpha.
#define HALFWAY_BGRA 2

// Red, green, blue.
#define HALFWAY_RGB 3

// Alpha alone.
#define HALFWAY_ALPHA_ONLY 4

// One input's frames. It remembers what each hashed to, so that playback need not fetch them all again. Any number of
// threads may render from one at once, if its fetch function allows that.
typedef struct HalfwayClip HalfwayClip;

// A Vulkan device and a cache of solved morphs. Any number of threads may render on one at once.
typedef struct HalfwayEngine HalfwayEngine;

// The controls, shapes and mattes of a morph. Several renders may read one at once, but not while it is changed.
typedef struct HalfwaySetup HalfwaySetup;

// The outcome of a call. Later versions may add codes; anything but `HALFWAY_OK` is a failure.
typedef int32_t HalfwayStatus;

// Pixels in main memory. The caller owns them, and Halfway keeps no pointer to them after a call.
typedef struct HalfwayPicture {
  // Set it to `sizeof(HalfwayPicture)`.
  size_t struct_size;
  // The top row. An input is only read.
  void *pixels;
  // From one row to the one below it. It is negative if the bottom row comes first in memory.
  ptrdiff_t row_bytes;
  // From 1 to 16384.
  uint32_t width;
  // From 1 to 16384.
  uint32_t height;
  // One of the depths.
  uint32_t depth;
  // One of the channel orders.
  uint32_t channels;
  // Any of `HALFWAY_PREMULTIPLIED` and `HALFWAY_LINEAR`.
  uint64_t flags;
} HalfwayPicture;

// One input of a blend. Zero it first.
typedef struct HalfwayBlendInput {
  // Set it to `sizeof(HalfwayBlendInput)`.
  size_t struct_size;
  // A still, or null for a clip.
  const struct HalfwayPicture *picture;
  // White where the still stays out of the match. May be null.
  const struct HalfwayPicture *mask;
  // Moving footage, in place of `picture` and `mask`.
  const struct HalfwayClip *clip;
  // Its part in the shape, in proportion to the other inputs'. A negative one leads away from it.
  double shape_weight;
  // The same for the colour.
  double color_weight;
  // x and y of each point, as for `halfway_setup_add_pair`. The points at one index are the same feature in all
  // inputs, and NaN marks one that this input lacks. May be null.
  const double *points;
  // How many points there are.
  size_t point_count;
  // If not 0, `points` holds `point_count` points for each frame of the clip in turn.
  uint64_t points_by_frame;
} HalfwayBlendInput;

// Hears the share done, from 0 to 1, on the rendering thread. Returns 0 to stop the render. It must not call Halfway.
typedef int32_t (*HalfwayProgress)(void *user_data, float done);

// One frame of a blend. Zero it first.
typedef struct HalfwayBlendFrame {
  // Set it to `sizeof(HalfwayBlendFrame)`.
  size_t struct_size;
  // A pointer to each input.
  const struct HalfwayBlendInput *const *inputs;
  // From 1 to 8.
  size_t input_count;
  // All inputs are scaled onto its size. It may not overlap them.
  const struct HalfwayPicture *output;
  // May be null.
  HalfwayProgress progress;
  // Passed to `progress`.
  void *user_data;
} HalfwayBlendFrame;

// Describes one frame in `*picture`, and in `*mask` any mask that is white where it stays out of the match. Both come
// zeroed but for their `struct_size`. A frame that is missing leaves `*picture` so. The pixels are copied as soon as
// it returns, so one buffer can serve all frames. It runs on the rendering thread, must not call Halfway, and returns
// `HALFWAY_OK`, or anything else to fail the render.
typedef HalfwayStatus (*HalfwayFetch)(void *user_data,
                                      int32_t frame,
                                      struct HalfwayPicture *picture,
                                      struct HalfwayPicture *mask);

// One frame of a morph between two clips. Zero it first.
typedef struct HalfwayFootageFrame {
  // Set it to `sizeof(HalfwayFootageFrame)`.
  size_t struct_size;
  // The clip at alpha 0.
  const struct HalfwayClip *from;
  // The clip at alpha 1.
  const struct HalfwayClip *to;
  // Both clips are scaled onto its size. No fetch function may use its pixels.
  const struct HalfwayPicture *output;
  // May be null.
  HalfwayProgress progress;
  // Passed to `progress`.
  void *user_data;
} HalfwayFootageFrame;

// One frame to render in main memory. Zero it first.
typedef struct HalfwayFrame {
  // Set it to `sizeof(HalfwayFrame)`.
  size_t struct_size;
  // The picture at alpha 0.
  const struct HalfwayPicture *from;
  // The picture at alpha 1.
  const struct HalfwayPicture *to;
  // Both inputs are scaled onto its size. It may not overlap them.
  const struct HalfwayPicture *output;
  // May be null.
  HalfwayProgress progress;
  // Passed to `progress`.
  void *user_data;
} HalfwayFrame;

// The caller's Vulkan device, of version 1.1 or later. It needs no extension or feature. Zero it first.
typedef struct HalfwayVulkanDevice {
  // Set it to `sizeof(HalfwayVulkanDevice)`.
  size_t struct_size;
  // `vkGetInstanceProcAddr`, cast to this type.
  void (*get_instance_proc_addr)(void);
  // The `VkInstance`.
  void *instance;
  // The `VkPhysicalDevice`.
  void *physical_device;
  // The `VkDevice`.
  void *device;
  // A family with graphics and compute.
  uint32_t queue_family;
  // A queue of that family. The caller must not use it during a call on the engine.
  uint32_t queue_index;
} HalfwayVulkanDevice;

// The first level and layer of a two-dimensional image with one sample and optimal tiling, top row first. It is
// owned by the engine's queue family, or shared concurrently.
typedef struct HalfwayVulkanImage {
  // Set it to `sizeof(HalfwayVulkanImage)`.
  size_t struct_size;
  // The `VkImage`. An input needs `TRANSFER_SRC` usage, and the output `TRANSFER_DST`.
  uint64_t image;
  // Its `VkFormat`: `R8G8B8A8_UNORM`, `B8G8R8A8_UNORM`, `R16G16B16A16_UNORM`, `R16G16B16A16_SFLOAT` or
  // `R32G32B32A32_SFLOAT`.
  int32_t format;
  // Its `VkImageLayout` before and after the call. The output's may be `UNDEFINED`, and is then left `GENERAL`.
  int32_t layout;
  // From 1 to 16384.
  uint32_t width;
  // From 1 to 16384.
  uint32_t height;
  // Any of `HALFWAY_PREMULTIPLIED` and `HALFWAY_LINEAR`.
  uint64_t flags;
} HalfwayVulkanImage;

// One frame to render between Vulkan images. Zero it first.
typedef struct HalfwayVulkanFrame {
  // Set it to `sizeof(HalfwayVulkanFrame)`.
  size_t struct_size;
  // The picture at alpha 0.
  const struct HalfwayVulkanImage *from;
  // The picture at alpha 1.
  const struct HalfwayVulkanImage *to;
  // Both inputs are scaled onto its size.
  const struct HalfwayVulkanImage *output;
  // May be null.
  HalfwayProgress progress;
  // Passed to `progress`.
  void *user_data;
} HalfwayVulkanFrame;

// The call succeeded.
#define HALFWAY_OK 0

// An argument, picture, guide or control is not usable.
#define HALFWAY_INVALID 1

// A file could not be read or written.
#define HALFWAY_FILE 2

// There is no such Vulkan device, or it cannot do the work.
#define HALFWAY_DEVICE_FAILED 3

// The GPU has no memory left. The engine still works.
#define HALFWAY_OUT_OF_MEMORY 4

// The device was lost. Destroy the engine and make another.
#define HALFWAY_DEVICE_LOST 5

// The progress function asked to stop.
#define HALFWAY_ABORTED 6

// A fault in Halfway itself.
#define HALFWAY_INTERNAL 7

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Blends pictures by weights for shape and for colour. Changing those never matches again. Of the setup it takes the
// controls that docs/reference/blend.md lists, the "effectMask", and the frame for any clips, whose match is carried as in
// `halfway_render_footage`.
HalfwayStatus halfway_render_blend(const struct HalfwayEngine *engine,
                                   const struct HalfwaySetup *setup,
                                   const struct HalfwayBlendFrame *frame);

// Makes a clip of the frames from `first` to `last`, which must stay the same while it lives. One with a single frame is
// a still, which shows at any time. The caller owns `*clip`.
HalfwayStatus halfway_clip_create(int32_t first,
                                  int32_t last,
                                  HalfwayFetch fetch,
                                  void *user_data,
                                  struct HalfwayClip **clip);

// Frees a clip that no thread is using. Null is ignored.
void halfway_clip_destroy(struct HalfwayClip *clip);

// Opens a device of Halfway's own. `device` is a number or part of a name from `halfway devices`, or null for the
// preferred one. The caller owns `*engine`.
HalfwayStatus halfway_engine_create(const char *device, struct HalfwayEngine **engine);

// Loads the model for matching by meaning, and fails with the cause if it is missing or damaged. It looks in `folder`,
// which may be null, then where HALFWAY_MODEL says, beside the library, and in the user's cache. Without this call
// the first match loads it, and with `meaning` at `auto` does without if that fails.
HalfwayStatus halfway_engine_load_model(const struct HalfwayEngine *engine, const char *folder);

// Frees the engine's cached results.
HalfwayStatus halfway_engine_purge(const struct HalfwayEngine *engine);

// Frees an engine that no thread is using. Null is ignored.
void halfway_engine_destroy(struct HalfwayEngine *engine);

// Renders the frame that `halfway_setup_set_frame` has chosen. The match is solved once in `solveEvery` frames and
// carried between, so it does not shimmer, and a frame has the same pixels in any order.
HalfwayStatus halfway_render_footage(const struct HalfwayEngine *engine,
                                     const struct HalfwaySetup *setup,
                                     const struct HalfwayFootageFrame *frame);

// Renders one frame, and returns when it is done. The match is cached by the pictures' content, so a call that
// changes only alpha does not solve again.
HalfwayStatus halfway_render(const struct HalfwayEngine *engine,
                             const struct HalfwaySetup *setup,
                             const struct HalfwayFrame *frame);

// Makes a setup with default controls and no guides. The caller owns `*setup`.
HalfwayStatus halfway_setup_create(struct HalfwaySetup **setup);

// Frees a setup. Null is ignored.
void halfway_setup_destroy(struct HalfwaySetup *setup);

// Sets a control by its id, from text: ("paths", "linear"), ("holdFraming", "on"). docs/reference/controls.md lists them.
HalfwayStatus halfway_setup_set(struct HalfwaySetup *setup,
                                const char *id,
                                const char *value);

// Sets a control that is a number, such as "alpha".
HalfwayStatus halfway_setup_set_number(struct HalfwaySetup *setup, const char *id, double value);

// Pairs a place in each picture, in its own pixels from the top left, with pixel centres on whole numbers.
HalfwayStatus halfway_setup_add_pair(struct HalfwaySetup *setup,
                                     double from_x,
                                     double from_y,
                                     double to_x,
                                     double to_y);

// Removes every point, curve and region, and keeps the controls and mattes.
HalfwayStatus halfway_setup_clear_shapes(struct HalfwaySetup *setup);

// Adds a curve, mesh or region. `style` is its kind and then any attributes: "curve path=spline snap=both".
// `from` and `to` each hold x and y of `count` control points. A region lies on one picture, and the other is null.
HalfwayStatus halfway_setup_add_shape(struct HalfwaySetup *setup,
                                      const char *style,
                                      const double *from,
                                      const double *to,
                                      size_t count);

// Keeps a copy of a picture as "maskFrom", "maskTo", "layersFrom", "layersTo", "rateMatte", "effectMask", "flow" or
// "cleanPlate". Null removes it.
HalfwayStatus halfway_setup_set_matte(struct HalfwaySetup *setup,
                                      const char *name,
                                      const struct HalfwayPicture *picture);

// Replaces the controls and shapes with those of a setup file, whose path is in UTF-8. A failure changes nothing.
HalfwayStatus halfway_setup_read(struct HalfwaySetup *setup, const char *path);

// Writes the controls and shapes as a setup file.
HalfwayStatus halfway_setup_write(const struct HalfwaySetup *setup, const char *path);

// Chooses the frame at which clips and the keyframes of a setup file are read. It starts at 0.
HalfwayStatus halfway_setup_set_frame(struct HalfwaySetup *setup, double frame);

// One line of UTF-8 on this thread's last failure. It is never null, and lives until the thread's next failure.
const char *halfway_last_error(void);

// The library's version, such as "1.2.3". It lives as long as the library.
const char *halfway_version(void);

// Finds up to `capacity` features that the match is sure of and the setup has no pair on, the best first. A dozen are
// enough to take a face over. It writes from_x, from_y, to_x and to_y of each to `pairs`, as `halfway_setup_add_pair`
// takes them, and how many it found to `*count`. The frame's `output` gives only the size to match at, and may be
// null for that of `from`.
HalfwayStatus halfway_suggest_pairs(const struct HalfwayEngine *engine,
                                    const struct HalfwaySetup *setup,
                                    const struct HalfwayFrame *frame,
                                    double *pairs,
                                    size_t capacity,
                                    size_t *count);

// Makes an engine on the caller's device. The caller owns `*engine`, and destroys it before the device.
HalfwayStatus halfway_engine_adopt_vulkan(const struct HalfwayVulkanDevice *device, struct HalfwayEngine **engine);

// Renders one frame on an engine from `halfway_engine_adopt_vulkan`. The pictures stay on the device.
//
// It runs after, and sees the writes of, all that was submitted to the engine's queue before. Work on other queues
// must be finished first. It returns when the output is written, and visible to later commands on that queue.
HalfwayStatus halfway_render_vulkan(const struct HalfwayEngine *engine,
                                    const struct HalfwaySetup *setup,
                                    const struct HalfwayVulkanFrame *frame);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HALFWAY_H */
