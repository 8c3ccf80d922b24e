/* Finding the manifest, which lies beside this library. */
#ifndef CHORDPLUGINS_LOCATE_H
#define CHORDPLUGINS_LOCATE_H

#include <stdio.h>

#define MANIFEST_NAME "chordplugins.manifest"

FILE *open_manifest(void);

#endif
