/* The manifest tells the library what it holds and how to start a worker, so that hosts can
 * list plugins without Python. docs/protocol.md defines it. */
#ifndef CHORDPLUGINS_MANIFEST_H
#define CHORDPLUGINS_MANIFEST_H

#include <stdbool.h>
#include <stddef.h>

#include "vamp_abi.h"

#define MANIFEST_MAX_BYTES (1 << 20)

typedef struct {
    VampPluginDescriptor descriptor; /* first, so that a descriptor is also its Plugin */
    const char *fingerprint;
    unsigned output_count;
    VampOutputDescriptor *outputs;
} Plugin;

typedef struct {
    const char **command; /* ends in NULL */
    int patience;         /* the seconds for which a worker may give no sign of life */
    unsigned plugin_count;
    Plugin *plugins;

    /* What the pointers above lead into. */
    char *text;
    const char **fields;
    unsigned parameter_count, output_count;
    VampParameterDescriptor *parameters;
    const VampParameterDescriptor **parameter_list;
    VampOutputDescriptor *outputs;
} Manifest;

/* A manifest that is damaged in any line gives false, and is left empty. */
bool manifest_parse(Manifest *manifest, const char *text, size_t size);
void manifest_free(Manifest *manifest);

#endif
