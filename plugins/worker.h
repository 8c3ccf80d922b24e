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
    uint32_t first_wait; /* the frames of a recording that come before its first poll */
    char fault[1024];
    int64_t fault_shown; /* when a poll showed the fault, in nanoseconds from the origin; or 0 */
} Worker;

/* Returns once the plugin is loaded and has accepted the layout and the parameter values. */
bool worker_start(Worker *worker, Layout layout, const float *parameters);

void worker_send_audio(Worker *worker, const float *interleaved, size_t count);

/* Fills empty `lists` with the results that are ready, of audio that began at `origin` and has
 * lasted `duration` nanoseconds so far. Gives the frames to send before the next poll. */
int64_t worker_poll(Worker *worker, VampFeatureList *lists, int64_t origin, int64_t duration);

/* Ends the recording, and fills empty `lists` with the results that no poll has given. */
void worker_finish(Worker *worker, VampFeatureList *lists, int64_t origin, int64_t duration);

void worker_reset(Worker *worker);
void worker_stop(Worker *worker);

/* Stops the worker, and logs the cause on standard error. */
__attribute__((format(printf, 2, 3))) void worker_fail(Worker *worker, const char *format, ...);

#endif
