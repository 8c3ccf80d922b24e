#include "manifest.h"

#include <stdlib.h>
#include <string.h>

#include "utf8.h"

static const char FIRST_LINE[] = "chordplugins-manifest\t1\n";
static const char LAST_LINE[] = "\nend\n";

/* Not strtof: that follows the host's locale, in which the decimal point may be a comma. */
static bool parse_number(const char *text, float *number) {
    double digits = 0, scale = *text == '-' ? -1 : 1;
    bool in_fraction = false;
    text += *text == '-';
    if (!*text || strlen(text) > 30) return false;
    for (; *text; text++) {
        if (*text == '.' && !in_fraction) {
            in_fraction = true;
        } else if (*text >= '0' && *text <= '9') {
            digits = digits * 10 + (*text - '0');
            if (in_fraction) scale *= 10;
        } else {
            return false;
        }
    }
    *number = (float)(digits / scale);
    return true;
}

static bool parse_whole(const char *text, int lowest, int highest, int *whole) {
    float number;
    if (!parse_number(text, &number) || number < (float)lowest || number > (float)highest)
        return false;
    *whole = (int)number;
    return true;
}

/* The fields of a plugin, parameter or output start with its identifier, and hosts show them. */
static bool are_fit_for_hosts(const char **fields, size_t count, size_t fewest) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    if (count < fewest || !*fields[0] || fields[0][strspn(fields[0], allowed)]) return false;
    for (size_t i = 0; i < count; i++)
        if (!is_utf8(fields[i])) return false;
    return true;
}

static bool add_plugin(Manifest *manifest, const char **fields, size_t count) {
    if (!are_fit_for_hosts(fields, count, 7)) return false;
    Plugin *plugin = &manifest->plugins[manifest->plugin_count++];
    *plugin = (Plugin){
        .descriptor = {.identifier = fields[0],
                       .name = fields[1],
                       .description = fields[2],
                       .maker = fields[3],
                       .copyright = fields[4],
                       .parameters = manifest->parameter_list + manifest->parameter_count},
        .fingerprint = fields[6],
        .outputs = manifest->outputs + manifest->output_count,
    };
    return parse_whole(fields[5], 0, 1000000000, &plugin->descriptor.pluginVersion);
}

static bool add_parameter(Manifest *manifest, const char **fields, size_t count) {
    if (!manifest->plugin_count || !are_fit_for_hosts(fields, count, 8)) return false;
    VampParameterDescriptor *parameter = &manifest->parameters[manifest->parameter_count];
    manifest->parameter_list[manifest->parameter_count++] = parameter;
    manifest->plugins[manifest->plugin_count - 1].descriptor.parameterCount++;
    *parameter = (VampParameterDescriptor){
        .identifier = fields[0],
        .name = fields[1],
        .description = fields[2],
        .unit = fields[3],
        .quantizeStep = 1,
        .valueNames = fields + 8,
    };
    return parse_number(fields[4], &parameter->minValue) &&
           parse_number(fields[5], &parameter->maxValue) &&
           parse_number(fields[6], &parameter->defaultValue) &&
           parse_whole(fields[7], 0, 1, &parameter->isQuantized) &&
           parameter->minValue <= parameter->defaultValue &&
           parameter->defaultValue <= parameter->maxValue;
}

static bool add_output(Manifest *manifest, const char **fields, size_t count) {
    int rate;
    if (!manifest->plugin_count || !are_fit_for_hosts(fields, count, 6)) return false;
    if (!parse_whole(fields[4], 0, 1000, &rate)) return false;
    VampOutputDescriptor *output = &manifest->outputs[manifest->output_count++];
    manifest->plugins[manifest->plugin_count - 1].output_count++;
    *output = (VampOutputDescriptor){
        .identifier = fields[0],
        .name = fields[1],
        .description = fields[2],
        .unit = fields[3],
        .sampleType = rate ? vampFixedSampleRate : vampVariableSampleRate,
        .sampleRate = (float)rate,
        .hasFixedBinCount = 1,
        .binCount = (unsigned)(count - 6),
        .binNames = fields + 6,
    };
    return parse_whole(fields[5], 0, 1, &output->hasDuration);
}

static bool add_line(Manifest *manifest, const char *kind, const char **fields, size_t count) {
    if (!count) return false;
    if (!strcmp(kind, "plugin")) return add_plugin(manifest, fields, count);
    if (!strcmp(kind, "parameter")) return add_parameter(manifest, fields, count);
    if (!strcmp(kind, "output")) return add_output(manifest, fields, count);
    if (!strcmp(kind, "patience")) return parse_whole(fields[0], 1, 86400, &manifest->patience);
    if (strcmp(kind, "worker")) return false;
    manifest->command = fields;
    return true;
}

/* Cuts the text into strings where it lies. Each line's fields are followed by a NULL. */
static bool add_lines(Manifest *manifest) {
    const char **line = manifest->fields;
    size_t count = 0;
    for (char *field = manifest->text; *field;) {
        char *end = field + strcspn(field, "\t\n");
        bool ends_line = *end == '\n';
        *end = '\0';
        line[count++] = field;
        field = end + 1;
        if (ends_line) {
            if (!add_line(manifest, line[0], line + 1, count - 1)) return false;
            line += count + 1;
            count = 0;
        }
    }
    return true;
}

static bool allocate(Manifest *manifest, const char *body, size_t size) {
    size_t lines = 0, tabs = 0;
    for (size_t i = 0; i < size; i++) {
        lines += body[i] == '\n';
        tabs += body[i] == '\t';
    }
    manifest->text = calloc(size + 1, 1);
    if (manifest->text) memcpy(manifest->text, body, size);
    manifest->fields = calloc(tabs + 2 * lines, sizeof *manifest->fields);
    manifest->plugins = calloc(lines, sizeof *manifest->plugins);
    manifest->parameters = calloc(lines, sizeof *manifest->parameters);
    manifest->parameter_list = calloc(lines, sizeof *manifest->parameter_list);
    manifest->outputs = calloc(lines, sizeof *manifest->outputs);
    return manifest->text && manifest->fields && manifest->plugins && manifest->parameters &&
           manifest->parameter_list && manifest->outputs;
}

static bool is_complete(const Manifest *manifest) {
    for (unsigned i = 0; i < manifest->plugin_count; i++)
        if (!manifest->plugins[i].output_count) return false;
    return manifest->command && manifest->patience;
}

bool manifest_parse(Manifest *manifest, const char *text, size_t size) {
    const size_t first = strlen(FIRST_LINE), last = strlen(LAST_LINE);
    *manifest = (Manifest){0};
    if (size < first + last || size > MANIFEST_MAX_BYTES || memchr(text, '\0', size)) return false;
    if (memcmp(text, FIRST_LINE, first) || memcmp(text + size - last, LAST_LINE, last))
        return false;
    size_t body_size = size - first - last + 1; /* with the break that ends its last line */
    if (allocate(manifest, text + first, body_size) && add_lines(manifest) && is_complete(manifest))
        return true;
    manifest_free(manifest);
    return false;
}

void manifest_free(Manifest *manifest) {
    free(manifest->text);
    free(manifest->fields);
    free(manifest->plugins);
    free(manifest->parameters);
    free(manifest->parameter_list);
    free(manifest->outputs);
    *manifest = (Manifest){0};
}
