/* The library as a host sees it: Vamp's calls, turned into a stream of audio for a worker. */
#include <stdlib.h>

#include "locate.h"
#include "manifest.h"
#include "results.h"
#include "worker.h"

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

/* Small, because the audio's true length is lost in the padding of the last block. */
#define PREFERRED_BLOCK 1024
#define MAX_CHANNELS 256
/* Each message costs the worker a turn in Python, so small blocks are sent many at a time. */
#define BATCH_SAMPLES (1 << 15)

typedef struct {
    Worker worker;
    Layout layout; /* has no channels until the instance is initialised */
    unsigned step;
    int64_t origin; /* the first block's timestamp, in nanoseconds */
    int64_t frames; /* taken in since then */
    int64_t next_poll; /* the value of `frames` at which it is due; 0 before the first poll */
    VampFeatureList *lists;
    size_t batched;
    float batch[BATCH_SAMPLES];
    float parameters[];
} Instance;

/* Written while the library loads, and only read from then on. */
static Manifest manifest;

static VampPluginHandle instantiate(const VampPluginDescriptor *descriptor, float rate) {
    const Plugin *plugin = (const Plugin *)descriptor;
    Instance *self = calloc(1, sizeof *self + descriptor->parameterCount * sizeof(float));
    if (self) self->lists = calloc(plugin->output_count, sizeof *self->lists);
    if (!self || !self->lists) {
        free(self);
        return NULL;
    }
    self->worker.manifest = &manifest;
    self->worker.plugin = plugin;
    self->layout.rate = rate;
    for (unsigned i = 0; i < descriptor->parameterCount; i++)
        self->parameters[i] = descriptor->parameters[i]->defaultValue;
    return self;
}

static void cleanup(VampPluginHandle handle) {
    Instance *self = handle;
    if (!self) return;
    worker_stop(&self->worker);
    results_clear(self->lists, self->worker.plugin);
    free(self->lists);
    free(self);
}

static void forget_audio(Instance *self) {
    self->origin = self->frames = self->next_poll = 0;
    self->batched = 0;
}

static int initialise(VampPluginHandle handle, unsigned channels, unsigned step, unsigned block) {
    Instance *self = handle;
    Layout layout = {self->layout.rate, channels, block};
    self->layout.channels = 0;
    forget_audio(self);
    if (channels < 1 || channels > MAX_CHANNELS) {
        worker_fail(&self->worker, "takes 1 to %d channels, not %u", MAX_CHANNELS, channels);
    } else if (step < 1 || step > block) {
        worker_fail(&self->worker, "the step must be from 1 to the block size, %u, not %u", block,
                    step);
    } else if (worker_start(&self->worker, layout, self->parameters)) {
        self->layout = layout;
        self->step = step;
    }
    return self->layout.channels != 0;
}

static void reset(VampPluginHandle handle) {
    Instance *self = handle;
    if (self->frames) worker_reset(&self->worker);
    forget_audio(self);
    /* A host may run many files through one instance, and a fault should cost it only one. */
    if (self->layout.channels && !self->worker.process)
        worker_start(&self->worker, self->layout, self->parameters);
}

static void send_batch(Instance *self) {
    worker_send_audio(&self->worker, self->batch, self->batched);
    self->batched = 0;
}

static void add_frames(Instance *self, const float *const *input, size_t first, size_t end) {
    const size_t channels = self->layout.channels;
    while (first < end) {
        size_t room = (BATCH_SAMPLES - self->batched) / channels;
        size_t count = end - first < room ? end - first : room;
        for (size_t channel = 0; channel < channels; channel++)
            for (size_t i = 0; i < count; i++)
                self->batch[self->batched + i * channels + channel] = input[channel][first + i];
        self->batched += count * channels;
        self->frames += (int64_t)count;
        first += count;
        if (count == room) send_batch(self);
    }
}

static int64_t nanoseconds_taken(const Instance *self) {
    double seconds = self->layout.rate >= 1 ? (double)self->frames / self->layout.rate : 0;
    return (int64_t)(seconds * NANOSECONDS);
}

/* The worker says when to ask, so that most plugins on most recordings are never waited for. */
static void poll_if_due(Instance *self) {
    if (self->frames < self->worker.first_wait || self->frames < self->next_poll) return;
    send_batch(self);
    int64_t wait = worker_poll(&self->worker, self->lists, self->origin, nanoseconds_taken(self));
    self->next_poll = self->frames + wait;
}

static VampFeatureList *process(VampPluginHandle handle, const float *const *input, int sec,
                                int nsec) {
    Instance *self = handle;
    results_clear(self->lists, self->worker.plugin);
    if (!self->layout.channels) return self->lists;
    if (!self->frames) self->origin = sec * NANOSECONDS + nsec;
    /* Blocks may overlap: after the first, only the last step of each is new. */
    add_frames(self, input, self->frames ? self->layout.block - self->step : 0, self->layout.block);
    poll_if_due(self);
    return self->lists;
}

static VampFeatureList *get_remaining_features(VampPluginHandle handle) {
    Instance *self = handle;
    results_clear(self->lists, self->worker.plugin);
    send_batch(self);
    worker_finish(&self->worker, self->lists, self->origin, nanoseconds_taken(self));
    forget_audio(self);
    return self->lists;
}

static const Plugin *plugin_of(VampPluginHandle handle) {
    return ((const Instance *)handle)->worker.plugin;
}

static float get_parameter(VampPluginHandle handle, int index) {
    if ((unsigned)index >= plugin_of(handle)->descriptor.parameterCount) return 0;
    return ((Instance *)handle)->parameters[index];
}

static void set_parameter(VampPluginHandle handle, int index, float value) {
    if ((unsigned)index >= plugin_of(handle)->descriptor.parameterCount) return;
    const VampParameterDescriptor *range = plugin_of(handle)->descriptor.parameters[index];
    if (value < range->minValue) value = range->minValue;
    if (value > range->maxValue) value = range->maxValue;
    ((Instance *)handle)->parameters[index] = value;
}

static unsigned get_output_count(VampPluginHandle handle) {
    return plugin_of(handle)->output_count;
}

static VampOutputDescriptor *get_output_descriptor(VampPluginHandle handle, unsigned index) {
    return index < get_output_count(handle) ? &plugin_of(handle)->outputs[index] : NULL;
}

static unsigned get_preferred_size(VampPluginHandle handle) { return PREFERRED_BLOCK; }
static unsigned get_min_channels(VampPluginHandle handle) { return 1; }
static unsigned get_max_channels(VampPluginHandle handle) { return MAX_CHANNELS; }
static unsigned get_current_program(VampPluginHandle handle) { return 0; }
static void select_program(VampPluginHandle handle, unsigned index) {}

/* The manifest owns the descriptors, and an instance its features until its next call. */
static void release_output_descriptor(VampOutputDescriptor *output) {}
static void release_feature_set(VampFeatureList *lists) {}

static void add_functions(VampPluginDescriptor *descriptor) {
    descriptor->vampApiVersion = VAMP_API_VERSION;
    descriptor->inputDomain = vampTimeDomain;
    descriptor->instantiate = instantiate;
    descriptor->cleanup = cleanup;
    descriptor->initialise = initialise;
    descriptor->reset = reset;
    descriptor->getParameter = get_parameter;
    descriptor->setParameter = set_parameter;
    descriptor->getCurrentProgram = get_current_program;
    descriptor->selectProgram = select_program;
    descriptor->getPreferredStepSize = get_preferred_size;
    descriptor->getPreferredBlockSize = get_preferred_size;
    descriptor->getMinChannelCount = get_min_channels;
    descriptor->getMaxChannelCount = get_max_channels;
    descriptor->getOutputCount = get_output_count;
    descriptor->getOutputDescriptor = get_output_descriptor;
    descriptor->releaseOutputDescriptor = release_output_descriptor;
    descriptor->process = process;
    descriptor->getRemainingFeatures = get_remaining_features;
    descriptor->releaseFeatureSet = release_feature_set;
}

__attribute__((constructor)) static void load(void) {
    FILE *file = open_manifest();
    char *text = malloc(MANIFEST_MAX_BYTES);
    size_t size = file && text ? fread(text, 1, MANIFEST_MAX_BYTES, file) : 0;
    if (!manifest_parse(&manifest, text, size))
        fputs("chordplugins: " MANIFEST_NAME " is missing or damaged; run 'chordplugins install'\n",
              stderr);
    for (unsigned i = 0; i < manifest.plugin_count; i++)
        add_functions(&manifest.plugins[i].descriptor);
    free(text);
    if (file) fclose(file);
}

__attribute__((destructor)) static void unload(void) {
    manifest_free(&manifest);
}

EXPORTED const VampPluginDescriptor *vampGetPluginDescriptor(unsigned host_version, unsigned index) {
    /* Hosts of version 1 know no durations, without which chords cannot be shown. */
    if (host_version < VAMP_API_VERSION || index >= manifest.plugin_count) return NULL;
    return &manifest.plugins[index].descriptor;
}
