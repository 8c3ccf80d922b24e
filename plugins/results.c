#include "results.h"

#include <stdlib.h>
#include <string.h>

#include "utf8.h"

#define LATEST (INT32_MAX * NANOSECONDS)

typedef struct {
    const char *next;
    size_t left;
} Reader;

static const char *take(Reader *reader, uint64_t size) {
    if (size > reader->left) return NULL;
    reader->next += size;
    reader->left -= (size_t)size;
    return reader->next - size;
}

static const char *take_labels(Reader *reader, size_t count) {
    const char *first = reader->next;
    while (count--) {
        const char *end = memchr(reader->next, '\0', reader->left);
        if (!end || !is_utf8(reader->next)) return NULL;
        take(reader, (size_t)(end - reader->next) + 1);
    }
    return first;
}

/* One allocation holds a list's features, then their values, then their labels. */
static bool allocate(VampFeatureList *list, unsigned count, unsigned bins, const char *labels,
                     size_t labels_size) {
    size_t value_count = (size_t)count * bins;
    size_t features_size = 2 * (size_t)count * sizeof *list->features;
    list->features = calloc(features_size + value_count * sizeof(float) + labels_size, 1);
    if (!list->features) return false;
    list->featureCount = count;
    float *values = (float *)(list->features + 2 * (size_t)count);
    char *label = memcpy(values + value_count, labels, labels_size);
    for (size_t i = 0; i < count; i++) {
        list->features[i].v1 =
            (VampFeature){.valueCount = bins, .values = values + i * bins, .label = label};
        label += strlen(label) + 1;
    }
    return true;
}

static void set_times(VampFeatureList *list, size_t index, const VampOutputDescriptor *output,
                      int64_t start, int64_t duration) {
    VampFeature *feature = &list->features[index].v1;
    feature->hasTimestamp = 1;
    feature->sec = (int)(start / NANOSECONDS);
    feature->nsec = (int)(start % NANOSECONDS);
    list->features[list->featureCount + index].v2 = (VampFeatureV2){
        output->hasDuration, (int)(duration / NANOSECONDS), (int)(duration % NANOSECONDS)};
}

static bool parse_list(VampFeatureList *list, const VampOutputDescriptor *output, Reader *reader,
                       int64_t origin) {
    uint32_t count;
    int64_t span[2]; /* start and duration */
    const char *head = take(reader, sizeof count);
    if (!head) return false;
    memcpy(&count, head, sizeof count);
    if (!count) return true;

    uint64_t values_size = (uint64_t)count * output->binCount * sizeof(float);
    const char *spans = take(reader, (uint64_t)count * sizeof span);
    const char *values = spans ? take(reader, values_size) : NULL;
    const char *labels = values ? take_labels(reader, count) : NULL;
    if (!labels) return false;
    if (!allocate(list, count, output->binCount, labels, (size_t)(reader->next - labels)))
        return false;
    memcpy(list->features[0].v1.values, values, (size_t)values_size);
    for (size_t i = 0; i < count; i++) {
        memcpy(span, spans + i * sizeof span, sizeof span);
        if (span[0] < 0 || span[0] > LATEST - origin || span[1] < 0 || span[1] > LATEST)
            return false;
        set_times(list, i, output, origin + span[0], span[1]);
    }
    return true;
}

bool results_parse(VampFeatureList *lists, const Plugin *plugin, const char *body, size_t size,
                   int64_t origin) {
    Reader reader = {body, size};
    bool sound = true;
    for (unsigned i = 0; sound && i < plugin->output_count; i++)
        sound = parse_list(&lists[i], &plugin->outputs[i], &reader, origin);
    if (sound && !reader.left) return true;
    results_clear(lists, plugin);
    return false;
}

void results_show_fault(VampFeatureList *lists, const Plugin *plugin, const char *label,
                        int64_t origin, int64_t duration) {
    for (unsigned i = 0; i < plugin->output_count; i++) {
        const VampOutputDescriptor *output = &plugin->outputs[i];
        if (output->sampleType == vampVariableSampleRate &&
            allocate(&lists[i], 1, output->binCount, label, strlen(label) + 1))
            set_times(&lists[i], 0, output, origin, duration);
    }
}

void results_clear(VampFeatureList *lists, const Plugin *plugin) {
    for (unsigned i = 0; i < plugin->output_count; i++) {
        free(lists[i].features);
        lists[i] = (VampFeatureList){0};
    }
}
