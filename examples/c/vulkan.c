/* Morphs between a program's own Vulkan images, on its own device.
 * cc -Iinclude examples/c/vulkan.c -Ltarget/release -lhalfway -lvulkan -o vulkan */
#include <vulkan/vulkan.h>

#include "scene.h"

#define VK(call)                                   \
    do {                                           \
        if ((call) != VK_SUCCESS) {                \
            fprintf(stderr, "%s failed\n", #call); \
            exit(1);                               \
        }                                          \
    } while (0)

static VkInstance instance;
static VkPhysicalDevice physical;
static VkDevice device;
static uint32_t family;
static VkQueue queue;
static VkCommandPool pool;

static void open_device(void) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    VK(vkCreateInstance(
        &(VkInstanceCreateInfo){.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application},
        NULL, &instance));
    uint32_t count = 1;
    VK(vkEnumeratePhysicalDevices(instance, &count, &physical) < 0 || count == 0);

    VkQueueFamilyProperties families[16];
    VkQueueFlags needed = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    count = 16;
    vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
    while (family + 1 < count && (families[family].queueFlags & needed) != needed) family++;

    VkDeviceQueueCreateInfo queues = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = family, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                               .queueCreateInfoCount = 1, .pQueueCreateInfos = &queues};
    VK(vkCreateDevice(physical, &info, NULL, &device));
    vkGetDeviceQueue(device, family, 0, &queue);
    VK(vkCreateCommandPool(
        device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = family},
        NULL, &pool));
}

static VkDeviceMemory allocate(VkMemoryRequirements needs, VkMemoryPropertyFlags flags) {
    VkPhysicalDeviceMemoryProperties kinds;
    vkGetPhysicalDeviceMemoryProperties(physical, &kinds);
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (kinds.memoryTypes[info.memoryTypeIndex].propertyFlags & flags) != flags)
        info.memoryTypeIndex++;
    VkDeviceMemory memory;
    VK(vkAllocateMemory(device, &info, NULL, &memory));
    return memory;
}

static VkImage create_image(VkDeviceMemory *memory) {
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D,
                              .format = VK_FORMAT_R8G8B8A8_UNORM, .extent = {WIDTH, HEIGHT, 1},
                              .mipLevels = 1, .arrayLayers = 1, .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    VkImage image;
    VkMemoryRequirements needs;
    VK(vkCreateImage(device, &info, NULL, &image));
    vkGetImageMemoryRequirements(device, image, &needs);
    *memory = allocate(needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    VK(vkBindImageMemory(device, image, *memory, 0));
    return image;
}

/* Copies the buffer into a new image, which it leaves in TRANSFER_DST_OPTIMAL, or a GENERAL image into the buffer. */
static void copy(VkBuffer buffer, VkImage image, int into_image) {
    VkCommandBuffer commands;
    VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = pool, .commandBufferCount = 1};
    VK(vkAllocateCommandBuffers(device, &info, &commands));
    VK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    VkBufferImageCopy whole = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {WIDTH, HEIGHT, 1}};
    if (into_image) {
        VkImageMemoryBarrier ready = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, .image = image,
                                      .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                      .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                      .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0,
                             NULL, 1, &ready);
        vkCmdCopyBufferToImage(commands, buffer, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &whole);
    } else {
        VkMemoryBarrier readable = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT, .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
        vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &whole);
        vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &readable, 0,
                             NULL, 0, NULL);
    }
    VK(vkEndCommandBuffer(commands));
    VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    VK(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(queue));
}

static HalfwayVulkanImage describe(VkImage image, VkImageLayout layout) {
    return (HalfwayVulkanImage){.struct_size = sizeof(HalfwayVulkanImage), .image = (uint64_t)image,
                                .format = VK_FORMAT_R8G8B8A8_UNORM, .layout = layout, .width = WIDTH, .height = HEIGHT};
}

int main(void) {
    open_device();
    VkBuffer buffer;
    VkMemoryRequirements needs;
    VkBufferCreateInfo buffer_info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = BYTES,
                                      .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VK(vkCreateBuffer(device, &buffer_info, NULL, &buffer));
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    VkDeviceMemory memory[4];
    memory[3] = allocate(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(device, buffer, memory[3], 0));
    void *pixels;
    VK(vkMapMemory(device, memory[3], 0, BYTES, 0, &pixels));

    VkImage images[3];
    for (int i = 0; i < 3; i++) images[i] = create_image(&memory[i]);
    for (int i = 0; i < 2; i++) {
        draw_disc(pixels, 40 + 48 * i);
        copy(buffer, images[i], 1);
    }

    HalfwayVulkanDevice adopted = {.struct_size = sizeof adopted,
                                   .get_instance_proc_addr = (void (*)(void))vkGetInstanceProcAddr,
                                   .instance = instance, .physical_device = physical, .device = device,
                                   .queue_family = family};
    HalfwayEngine *engine;
    HalfwaySetup *setup;
    CHECK(halfway_engine_adopt_vulkan(&adopted, &engine));
    CHECK(halfway_setup_create(&setup));
    CHECK(halfway_setup_add_pair(setup, 40, HEIGHT / 2, 88, HEIGHT / 2));

    HalfwayVulkanImage from = describe(images[0], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    HalfwayVulkanImage to = describe(images[1], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    HalfwayVulkanImage output = describe(images[2], VK_IMAGE_LAYOUT_UNDEFINED);
    HalfwayVulkanFrame frame = {.struct_size = sizeof frame, .from = &from, .to = &to, .output = &output};
    for (double alpha = 0.25; alpha <= 1; alpha += 0.25) {
        CHECK(halfway_setup_set_number(setup, "alpha", alpha));
        CHECK(halfway_render_vulkan(engine, setup, &frame));
        copy(buffer, images[2], 0);
        report("alpha", alpha, pixels);
    }

    halfway_setup_destroy(setup);
    halfway_engine_destroy(engine);
    vkDestroyBuffer(device, buffer, NULL);
    for (int i = 0; i < 3; i++) vkDestroyImage(device, images[i], NULL);
    for (int i = 0; i < 4; i++) vkFreeMemory(device, memory[i], NULL);
    vkDestroyCommandPool(device, pool, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
    return 0;
}
