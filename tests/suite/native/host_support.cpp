// A small host on the OpenFX association's HostSupport library. In each context it morphs a disc from (40, 36) to
// (88, 52) by a quarter, and prints where the disc then is.
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>

// The library's headers depend on this order.
#include "ofxCore.h"
#include "ofxImageEffect.h"
#include "ofxhBinary.h"
#include "ofxhPropertySuite.h"
#include "ofxhClip.h"
#include "ofxhParam.h"
#include "ofxhMemory.h"
#include "ofxhImageEffect.h"
#include "ofxhPluginAPICache.h"
#include "ofxhPluginCache.h"
#include "ofxhHost.h"
#include "ofxhImageEffectAPI.h"

namespace Effect = OFX::Host::ImageEffect;
namespace Param = OFX::Host::Param;

constexpr int WIDTH = 128, HEIGHT = 96;
const OfxRectI BOUNDS = {0, 0, WIDTH, HEIGHT};
const std::string FLOAT = kOfxBitDepthFloat, RGBA = kOfxImageComponentRGBA, PREMULTIPLIED = kOfxImagePreMultiplied,
                  NO_FIELD = kOfxImageFieldNone;

template <class Base, class Stored, class Given = Stored>
struct Single : Base {
    Stored value;
    Single(Param::Descriptor &descriptor, Param::SetInstance *set, Stored initial) : Base(descriptor, set), value(initial) {}
    OfxStatus get(Stored &out) override { return out = value, kOfxStatOK; }
    OfxStatus get(OfxTime, Stored &out) override { return get(out); }
    OfxStatus set(Given given) override { return value = given, kOfxStatOK; }
    OfxStatus set(OfxTime, Given given) override { return set(given); }
};

struct Number : Single<Param::DoubleInstance, double> {
    using Single::Single;
    OfxStatus derive(OfxTime, double &) override { return kOfxStatErrUnsupported; }
    OfxStatus integrate(OfxTime, OfxTime, double &) override { return kOfxStatErrUnsupported; }
};

struct Place : Param::Double2DInstance {
    double x = 0, y = 0;
    using Double2DInstance::Double2DInstance;
    OfxStatus get(double &out_x, double &out_y) override { return out_x = x, out_y = y, kOfxStatOK; }
    OfxStatus get(OfxTime, double &out_x, double &out_y) override { return get(out_x, out_y); }
    OfxStatus set(double new_x, double new_y) override { return x = new_x, y = new_y, kOfxStatOK; }
    OfxStatus set(OfxTime, double new_x, double new_y) override { return set(new_x, new_y); }
};

struct Clip : Effect::ClipInstance {
    std::vector<float> pixels = std::vector<float>(4 * WIDTH * HEIGHT);
    Clip(Effect::Instance *effect, Effect::ClipDescriptor &descriptor) : ClipInstance(effect, descriptor) {
        bool second = getName() == "SourceTo";
        for (int i = 0; i < WIDTH * HEIGHT && getName() != "Output"; i++) {
            double distance = std::hypot(i % WIDTH + 0.5 - (second ? 88 : 40), i / WIDTH + 0.5 - (second ? 52 : 36));
            pixels[4 * i] = pixels[4 * i + 1] = pixels[4 * i + 2] = std::fmin(1, std::fmax(0, 14 - distance));
            pixels[4 * i + 3] = 1;
        }
    }
    const std::string &getUnmappedBitDepth() const override { return FLOAT; }
    const std::string &getUnmappedComponents() const override { return RGBA; }
    const std::string &getPremult() const override { return PREMULTIPLIED; }
    const std::string &getFieldOrder() const override { return NO_FIELD; }
    double getAspectRatio() const override { return 1; }
    double getFrameRate() const override { return 25; }
    double getUnmappedFrameRate() const override { return 25; }
    void getFrameRange(double &first, double &last) const override { first = 0, last = 25; }
    void getUnmappedFrameRange(double &first, double &last) const override { getFrameRange(first, last); }
    bool getConnected() const override { return getName() == "Output" || getName().rfind("Source", 0) == 0; }
    bool getContinuousSamples() const override { return false; }
    OfxRectD getRegionOfDefinition(OfxTime) const override { return {0, 0, WIDTH, HEIGHT}; }
    Effect::Image *getImage(OfxTime, const OfxRectD *) override {
        return new Effect::Image(*this, 1, 1, pixels.data(), BOUNDS, BOUNDS, 16 * WIDTH, NO_FIELD, getName());
    }
};

template <class Base>
struct Talking : Base {
    using Base::Base;
    OfxStatus vmessage(const char *, const char *, const char *format, va_list values) override {
        return std::vprintf(format, values), std::puts(""), kOfxStatOK;
    }
    OfxStatus setPersistentMessage(const char *type, const char *id, const char *format, va_list values) override {
        return vmessage(type, id, format, values);
    }
    OfxStatus clearPersistentMessage() override { return kOfxStatOK; }
};

struct Node : Talking<Effect::Instance> {
    using Talking::Talking;
    const std::string &getDefaultOutputFielding() const override { return NO_FIELD; }
    Effect::ClipInstance *newClipInstance(Effect::Instance *effect, Effect::ClipDescriptor *descriptor, int) override {
        return new Clip(effect, *descriptor);
    }
    Param::Instance *newParam(const std::string &, Param::Descriptor &descriptor) override {
        const std::string &type = descriptor.getType();
        auto &properties = descriptor.getProperties();
        auto whole = [&] { return properties.getIntProperty(kOfxParamPropDefault); };
        if (type == kOfxParamTypeDouble) return new Number(descriptor, this, properties.getDoubleProperty(kOfxParamPropDefault));
        if (type == kOfxParamTypeDouble2D) return new Place(descriptor, this);
        if (type == kOfxParamTypeBoolean) return new Single<Param::BooleanInstance, bool>(descriptor, this, whole());
        if (type == kOfxParamTypeChoice) return new Single<Param::ChoiceInstance, int>(descriptor, this, whole());
        if (type == kOfxParamTypeInteger) return new Single<Param::IntegerInstance, int>(descriptor, this, whole());
        if (type == kOfxParamTypeString) return new Single<Param::StringInstance, std::string, const char *>(descriptor, this, "");
        if (type == kOfxParamTypePushButton) return new Param::PushbuttonInstance(descriptor, this);
        return type == kOfxParamTypeGroup ? new Param::GroupInstance(descriptor, this) : nullptr;
    }
    OfxStatus editBegin(const std::string &) override { return kOfxStatOK; }
    OfxStatus editEnd() override { return kOfxStatOK; }
    void getProjectSize(double &x, double &y) const override { x = WIDTH, y = HEIGHT; }
    void getProjectExtent(double &x, double &y) const override { getProjectSize(x, y); }
    void getProjectOffset(double &x, double &y) const override { x = y = 0; }
    void getRenderScaleRecursive(double &x, double &y) const override { x = y = 1; }
    double getProjectPixelAspectRatio() const override { return 1; }
    double getEffectDuration() const override { return 25; }
    double getFrameRate() const override { return 25; }
    double getFrameRecursive() const override { return 0; }
    void progressStart(const std::string &, const std::string &) override {}
    void progressEnd() override {}
    bool progressUpdate(double) override { return true; }
    double timeLineGetTime() override { return 0; }
    void timeLineGotoTime(double) override {}
    void timeLineGetBounds(double &first, double &last) override { first = 0, last = 25; }
};

struct Host : Talking<Effect::Host> {
    Host() {
        _properties.setStringProperty(kOfxPropName, "org.halfway.HostSupportTest");
        _properties.setStringProperty(kOfxImageEffectPropSupportedComponents, RGBA, 0);
    }
    Effect::Instance *newInstance(void *, Effect::ImageEffectPlugin *plugin, Effect::Descriptor &descriptor,
                                  const std::string &context) override {
        return new Node(plugin, descriptor, context, false);
    }
    Effect::Descriptor *makeDescriptor(Effect::ImageEffectPlugin *plugin) override { return new Effect::Descriptor(plugin); }
    Effect::Descriptor *makeDescriptor(const Effect::Descriptor &root, Effect::ImageEffectPlugin *plugin) override {
        return new Effect::Descriptor(root, plugin);
    }
    Effect::Descriptor *makeDescriptor(const std::string &path, Effect::ImageEffectPlugin *plugin) override {
        return new Effect::Descriptor(path, plugin);
    }
};

static void require(bool holds, const char *what) {
    if (!holds) std::printf("failed: %s\n", what), std::exit(1);
}

static void render(Effect::ImageEffectPlugin *plugin, const std::string &context) {
    std::unique_ptr<Effect::Instance> node(plugin->createInstance(context, nullptr));
    require(node && node->createInstanceAction() == kOfxStatOK && node->getClipPreferences(), "creating an instance");
    dynamic_cast<Number &>(*node->getParam(node->getParam("alpha") ? "alpha" : "Transition")).set(0.25);
    dynamic_cast<Place &>(*node->getParam("point1From")).set(40, 36);
    dynamic_cast<Place &>(*node->getParam("point1To")).set(88, 52);
    dynamic_cast<Param::BooleanInstance &>(*node->getParam("point1On")).set(true);

    OfxRectD region;
    require(node->getRegionOfDefinitionAction(0, {1, 1}, region) == kOfxStatOK && region.x2 == WIDTH, "the region");
    node->beginRenderAction(0, 0, 1, false, {1, 1}, false, false);
    require(node->renderAction(0, NO_FIELD, BOUNDS, {1, 1}, false, false, false) == kOfxStatOK, "rendering");
    node->endRenderAction(0, 0, 1, false, {1, 1}, false, false);

    const auto &pixels = dynamic_cast<Clip &>(*node->getClip("Output")).pixels;
    double x = 0, y = 0, count = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        if (pixels[4 * i] > 0.9) x += i % WIDTH + 0.5, y += i / WIDTH + 0.5, count++;
    std::printf("%s: %.0f %.0f\n", context.c_str(), x / count, y / count);
}

int main() {
    Host host;
    Effect::PluginCache effects(host);
    effects.registerInCache(*OFX::Host::PluginCache::getPluginCache());
    OFX::Host::PluginCache::getPluginCache()->scanPluginFiles();
    Effect::ImageEffectPlugin *plugin = effects.getPluginById("org.halfway.Morph");
    require(plugin, "finding the plug-in");
    for (auto context : {kOfxImageEffectContextGeneral, kOfxImageEffectContextTransition, kOfxImageEffectContextFilter})
        render(plugin, context);
    OFX::Host::PluginCache::clearPluginCache();
}
