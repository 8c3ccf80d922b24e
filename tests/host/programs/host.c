/* A host for what the real ones do not do on request, and for systems where we have none.
 *
 *     host LIBRARY CYCLES FIRST.f32 SECOND.f32
 *
 * It runs the library's first plugin on two recordings, mono float32 at 22050 Hz: interleaved on
 * two instances, then on two threads for CYCLES cycles in all. Each run prints one line: the
 * recording's number and its labels. It fails if a descriptor or a process is left behind. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vamp_abi.h"

#define RATE 22050
#define BLOCK 1050

typedef struct {
    int number, cycles;
    size_t blocks;
    float samples[RATE * 30];
} Recording;

typedef struct {
    const Recording *recording;
    VampPluginHandle instance;
    char line[4096];
} Run;

static const VampPluginDescriptor *plugin;
static Recording recordings[2];

static Run start(const Recording *recording) {
    Run run = {recording, plugin->instantiate(plugin, RATE), {(char)('0' + recording->number)}};
    if (!plugin->initialise(run.instance, 1, BLOCK, BLOCK)) exit(3);
    return run;
}

static void note_labels(Run *run, VampFeatureList *lists) {
    for (unsigned i = 0; i < lists->featureCount; i++)
        snprintf(run->line + strlen(run->line), sizeof run->line - strlen(run->line), " %s",
                 lists->features[i].v1.label);
    plugin->releaseFeatureSet(lists);
}

static void play(Run *run, size_t block) {
    const float *samples = run->recording->samples + block * BLOCK;
    if (block < run->recording->blocks)
        note_labels(run, plugin->process(run->instance, &samples, 0, 0));
}

static void finish(Run *run) {
    note_labels(run, plugin->getRemainingFeatures(run->instance));
    printf("%s\n", run->line);
    plugin->cleanup(run->instance);
}

static void interleave(void) {
    Run runs[] = {start(&recordings[0]), start(&recordings[1])};
    for (size_t block = 0; block < recordings[0].blocks + recordings[1].blocks; block++)
        for (int i = 0; i < 2; i++) play(&runs[i], block);
    for (int i = 0; i < 2; i++) finish(&runs[i]);
}

static void *cycle(void *argument) {
    const Recording *recording = argument;
    for (int i = 0; i < recording->cycles; i++) {
        Run run = start(recording);
        for (size_t block = 0; block < recording->blocks; block++) play(&run, block);
        finish(&run);
    }
    return NULL;
}

#ifdef _WIN32
#include <windows.h>

static void *entry_point(const char *path) {
    return (void *)GetProcAddress(LoadLibraryA(path), "vampGetPluginDescriptor");
}

static DWORD WINAPI cycle_thread(void *recording) { return cycle(recording) != NULL; }

static void cycle_on_two_threads(void) {
    HANDLE other = CreateThread(NULL, 0, cycle_thread, &recordings[1], 0, NULL);
    cycle(&recordings[0]);
    WaitForSingleObject(other, INFINITE);
    CloseHandle(other);
}

static int count_held(void) {
    int held = 0;
    DWORD flags;
    for (size_t handle = 4; handle < 4096; handle += 4)
        held += GetHandleInformation((HANDLE)handle, &flags) != 0;
    return held;
}

#else
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/wait.h>

static void *entry_point(const char *path) {
    return dlsym(dlopen(path, RTLD_NOW), "vampGetPluginDescriptor");
}

static void cycle_on_two_threads(void) {
    pthread_t other;
    pthread_create(&other, NULL, cycle, &recordings[1]);
    cycle(&recordings[0]);
    pthread_join(other, NULL);
}

static int count_held(void) {
    int held = waitpid(-1, NULL, WNOHANG) != -1;
    for (int descriptor = 0; descriptor < 4096; descriptor++) held += fcntl(descriptor, F_GETFD) >= 0;
    return held;
}
#endif

int main(int count, char **words) {
    for (int i = 0; i < 2; i++) {
        Recording *recording = &recordings[i];
        FILE *file = fopen(words[3 + i], "rb");
        recording->number = i;
        recording->cycles = atoi(words[2]) / 2;
        recording->blocks = fread(recording->samples, sizeof(float), RATE * 30, file) / BLOCK;
        fclose(file);
    }
    const VampPluginDescriptor *(*get_descriptor)(unsigned, unsigned) = entry_point(words[1]);
    plugin = get_descriptor(VAMP_API_VERSION, 0);
    if (!plugin) return 2;
    int held = count_held();
    interleave();
    cycle_on_two_threads();
    return count_held() == held ? 0 : 4;
}
