/* The conversation with one Python worker. After a fault the worker is gone, `fault` says why,
 * and every call but worker_start does nothing. */
#ifndef CHORDPLUGINS_WORKER_H
#define CHORDPLUGINS_WORKER_H

#include <stdint.h>

#include "manifest.h"
#include "process.h"

typedef struct {
    float rate;
    uint32_t channels, block;
} Layout;

typedef struct {
    const Manifest *manifest;
    const Plugin *plugin;
    Process *process;
    char fault[1024];
} Worker;

/* Returns once the plugin is loaded and has accepted the layout and the parameter values. */
bool worker_start(Worker *worker, Layout layout, const float *parameters);

void worker_send_audio(Worker *worker, const float *interleaved, size_t count);

/* Fills empty `lists` with the results of the audio sent, which began at `origin` and lasted
 * `duration` nanoseconds. */
void worker_finish(Worker *worker, VampFeatureList *lists, int64_t origin, int64_t duration);

void worker_reset(Worker *worker);
void worker_stop(Worker *worker);

/* Stops the worker, and logs the cause on standard error. */
__attribute__((format(printf, 2, 3))) void worker_fail(Worker *worker, const char *format, ...);

#endif
