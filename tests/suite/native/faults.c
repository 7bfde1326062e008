/* A Vulkan layer that counts live objects and submissions, and fails calls on request. */
#include <stdatomic.h>
#include <string.h>
#include <vulkan/vk_layer.h>

/* The test sets the first two and reads the rest. */
atomic_int lose_device, refuse_memory, live_devices, live_allocations, live_images, dispatches;

static PFN_vkGetInstanceProcAddr next_instance_proc;
static PFN_vkGetDeviceProcAddr next_device_proc;
static PFN_vkQueueSubmit next_submit;
static PFN_vkCmdDispatch next_dispatch;

#define NEXT(name) ((PFN_##name)next_device_proc(device, #name))

static VkResult create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *heap, VkInstance *made) {
    VkLayerInstanceCreateInfo *link = (void *)info->pNext;
    while (link->sType != VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO || link->function != VK_LAYER_LINK_INFO)
        link = (void *)link->pNext;
    next_instance_proc = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return ((PFN_vkCreateInstance)next_instance_proc(NULL, "vkCreateInstance"))(info, heap, made);
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *heap, VkDevice *made) {
    VkLayerDeviceCreateInfo *link = (void *)info->pNext;
    while (link->sType != VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO || link->function != VK_LAYER_LINK_INFO)
        link = (void *)link->pNext;
    PFN_vkCreateDevice create = (void *)link->u.pLayerInfo->pfnNextGetInstanceProcAddr(NULL, "vkCreateDevice");
    next_device_proc = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    VkResult result = create(physical, info, heap, made);
    if (result != VK_SUCCESS) return result;
    VkDevice device = *made;
    next_submit = NEXT(vkQueueSubmit);
    next_dispatch = NEXT(vkCmdDispatch);
    live_devices++;
    return result;
}

static void destroy_device(VkDevice device, const VkAllocationCallbacks *heap) {
    live_devices--;
    NEXT(vkDestroyDevice)(device, heap);
}

static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo *work, VkFence fence) {
    return atomic_exchange(&lose_device, 0) ? VK_ERROR_DEVICE_LOST : next_submit(queue, count, work, fence);
}

static void dispatch(VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    dispatches++;
    next_dispatch(commands, x, y, z);
}

static VkResult allocate(VkDevice device, const VkMemoryAllocateInfo *info, const VkAllocationCallbacks *heap,
                         VkDeviceMemory *made) {
    VkResult result = refuse_memory ? VK_ERROR_OUT_OF_DEVICE_MEMORY : NEXT(vkAllocateMemory)(device, info, heap, made);
    live_allocations += result == VK_SUCCESS;
    return result;
}

static void free_memory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *heap) {
    live_allocations -= memory != VK_NULL_HANDLE;
    NEXT(vkFreeMemory)(device, memory, heap);
}

static VkResult create_image(VkDevice device, const VkImageCreateInfo *info, const VkAllocationCallbacks *heap,
                             VkImage *made) {
    VkResult result = NEXT(vkCreateImage)(device, info, heap, made);
    live_images += result == VK_SUCCESS;
    return result;
}

static void destroy_image(VkDevice device, VkImage image, const VkAllocationCallbacks *heap) {
    live_images -= image != VK_NULL_HANDLE;
    NEXT(vkDestroyImage)(device, image, heap);
}

#define OFFER(wanted, function) \
    if (!strcmp(name, wanted)) return (PFN_vkVoidFunction)function

PFN_vkVoidFunction faults_device_proc(VkDevice device, const char *name) {
    OFFER("vkGetDeviceProcAddr", faults_device_proc);
    OFFER("vkDestroyDevice", destroy_device);
    OFFER("vkQueueSubmit", submit);
    OFFER("vkCmdDispatch", dispatch);
    OFFER("vkAllocateMemory", allocate);
    OFFER("vkFreeMemory", free_memory);
    OFFER("vkCreateImage", create_image);
    OFFER("vkDestroyImage", destroy_image);
    return next_device_proc(device, name);
}

PFN_vkVoidFunction faults_instance_proc(VkInstance instance, const char *name) {
    OFFER("vkGetInstanceProcAddr", faults_instance_proc);
    OFFER("vkGetDeviceProcAddr", faults_device_proc);
    OFFER("vkCreateInstance", create_instance);
    OFFER("vkCreateDevice", create_device);
    return next_instance_proc ? next_instance_proc(instance, name) : NULL;
}
