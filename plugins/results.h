/* A worker's results as Vamp feature lists, one list for each of the plugin's outputs. */
#ifndef CHORDPLUGINS_RESULTS_H
#define CHORDPLUGINS_RESULTS_H

#include <stdint.h>

#include "manifest.h"

#define NANOSECONDS INT64_C(1000000000)

/* Fills empty `lists` from the features of a DATA or PART message, adding `origin` nanoseconds to every time.
 * A body that is damaged anywhere gives false, and the lists stay empty. */
bool results_parse(VampFeatureList *lists, const Plugin *plugin, const char *body, size_t size,
                   int64_t origin);

/* Vamp has no way to report a fault, so every output that shows labels gets this one. */
void results_show_fault(VampFeatureList *lists, const Plugin *plugin, const char *label,
                        int64_t origin, int64_t duration);

void results_clear(VampFeatureList *lists, const Plugin *plugin);

#endif
