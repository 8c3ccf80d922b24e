/* Feeds the library's two parsers seeded mutations of sound input, to be run under sanitizers.
 *
 *     fuzz MANIFEST REPLIES SEED ROUNDS
 *
 * REPLIES is what a worker of the manifest's first plugin sends, with one poll. This file
 * stands in for process_posix.c, and plays them back. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "results.h"
#include "worker.h"

#define ROOM (1 << 16)

typedef struct {
    char *bytes;
    size_t size;
} Buffer;

struct Process {
    Buffer replies;
    size_t at;
};

static Process playback;
static uint64_t state;
static volatile size_t sink;

Process *process_start(const char *const *command, int patience) { return &playback; }
Status process_write(Process *process, const void *bytes, size_t size) { return STATUS_OK; }
int process_stop(Process *process) { return 0; }

Status process_read(Process *process, void *bytes, size_t size) {
    if (size > process->replies.size - process->at) return STATUS_ENDED;
    memcpy(bytes, process->replies.bytes + process->at, size);
    process->at += size;
    return STATUS_OK;
}

static size_t below(size_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return limit ? (size_t)(state >> 33) % limit : 0;
}

static void mutate_once(Buffer *buffer) {
    static const uint32_t numbers[] = {0, 1, 2, 13, 255, 1 << 16, 1 << 28, INT32_MAX, UINT32_MAX};
    static const char letters[] = "\t\n\0-.019e\x80\xC3\xED\xF4\xFF";
    size_t at = below(buffer->size), from = below(buffer->size), length = 1 + below(100);
    char *here = buffer->bytes + at;
    size_t after = buffer->size - at;
    switch (below(12)) {
    case 0: buffer->size = at; break;
    case 1:
    case 2:
        if (length > after) length = after;
        memmove(here, here + length, after - length);
        buffer->size -= length;
        break;
    case 3:
    case 4:
        memmove(here + length, here, after);
        memmove(here, buffer->bytes + from, length);
        buffer->size += length;
        break;
    case 5:
    case 6: memcpy(here, &numbers[below(sizeof numbers / sizeof *numbers)], 4); break;
    case 7:
    case 8: *here = (char)(*here ^ 1 << below(8)); break;
    default: *here = letters[below(sizeof letters - 1)];
    }
}

/* In an allocation of its exact size, so that reading past its end is caught. */
static Buffer mutated(Buffer seed) {
    static char room[2 * ROOM];
    Buffer draft = {memcpy(room, seed.bytes, seed.size), seed.size};
    for (size_t count = 1 + below(4); count; count--) mutate_once(&draft);
    return (Buffer){memcpy(malloc(draft.size), draft.bytes, draft.size), draft.size};
}

/* The look_at functions read all that a host may read. */
static void look_at_names(const char **names) {
    while (*names) sink += strlen(*names++);
}

static void look_at_plugin(const Plugin *plugin) {
    const VampPluginDescriptor *d = &plugin->descriptor;
    look_at_names((const char *[]){d->identifier, d->name, d->description, d->maker, d->copyright,
                                   plugin->fingerprint, NULL});
    for (unsigned i = 0; i < d->parameterCount; i++) {
        const VampParameterDescriptor *p = d->parameters[i];
        look_at_names((const char *[]){p->identifier, p->name, p->description, p->unit, NULL});
        look_at_names(p->valueNames);
    }
    for (unsigned i = 0; i < plugin->output_count; i++) {
        const VampOutputDescriptor *o = &plugin->outputs[i];
        look_at_names((const char *[]){o->identifier, o->name, o->description, o->unit, NULL});
        for (unsigned bin = 0; bin < o->binCount; bin++) sink += strlen(o->binNames[bin]);
    }
}

static void look_at_list(const VampFeatureList *list) {
    for (unsigned i = 0; i < list->featureCount; i++) {
        const VampFeature *feature = &list->features[i].v1;
        sink += strlen(feature->label);
        sink += (size_t)list->features[list->featureCount + i].v2.durationNsec;
        for (unsigned bin = 0; bin < feature->valueCount; bin++) sink += feature->values[bin] > 0;
    }
}

static void look_at_and_clear(VampFeatureList *lists, const Plugin *plugin) {
    for (unsigned i = 0; i < plugin->output_count; i++) look_at_list(&lists[i]);
    results_clear(lists, plugin);
}

static bool try_manifest(Buffer text) {
    Manifest manifest;
    bool accepted = manifest_parse(&manifest, text.bytes, text.size);
    if (accepted) look_at_names(manifest.command);
    for (unsigned i = 0; i < manifest.plugin_count; i++) look_at_plugin(&manifest.plugins[i]);
    manifest_free(&manifest);
    return accepted;
}

static bool try_replies(const Manifest *manifest, Buffer replies) {
    static const float parameters[64];
    static VampFeatureList lists[64];
    Worker worker = {.manifest = manifest, .plugin = manifest->plugins};
    playback = (Process){replies, 0};
    worker_start(&worker, (Layout){44100, 1, 1024}, parameters);
    int64_t origin = ((int64_t)below(2000) - 1000) * NANOSECONDS;
    sink += (size_t)worker_poll(&worker, lists, origin, NANOSECONDS);
    look_at_and_clear(lists, worker.plugin);
    worker_finish(&worker, lists, origin, 2 * NANOSECONDS);
    look_at_and_clear(lists, worker.plugin);
    return !worker.fault[0];
}

static Buffer load(const char *path, char *room) {
    FILE *file = fopen(path, "rb");
    Buffer buffer = {room, fread(room, 1, ROOM, file)};
    fclose(file);
    return buffer;
}

int main(int count, char **words) {
    static char rooms[2][ROOM];
    Buffer text = load(words[1], rooms[0]), replies = load(words[2], rooms[1]);
    long rounds = atol(words[4]), manifests_accepted = 0, replies_accepted = 0;
    Manifest manifest;
    state = (uint64_t)atol(words[3]);
    stderr = fopen("/dev/null", "w"); /* The sanitizers write to the descriptor itself. */
    if (!manifest_parse(&manifest, text.bytes, text.size) || !try_replies(&manifest, replies))
        return 1;
    for (long round = 0; round < rounds; round++) {
        Buffer odd_text = mutated(text), odd_replies = mutated(replies);
        manifests_accepted += try_manifest(odd_text);
        replies_accepted += try_replies(&manifest, odd_replies);
        free(odd_text.bytes);
        free(odd_replies.bytes);
    }
    manifest_free(&manifest);
    printf("%ld %ld\n", manifests_accepted, replies_accepted);
    return 0;
}
