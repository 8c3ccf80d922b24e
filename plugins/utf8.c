#include "utf8.h"

#include <stdint.h>

bool is_utf8(const char *text) {
    static const uint32_t lowest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    while (*byte) {
        uint32_t code = *byte++;
        if (code < 0x80) continue;
        if (code < 0xC0 || code > 0xF7) return false;
        int following = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
        code &= 0x3Fu >> following;
        for (int i = 0; i < following; i++) {
            if ((*byte & 0xC0) != 0x80) return false;
            code = code << 6 | (*byte++ & 0x3Fu);
        }
        bool surrogate = code >= 0xD800 && code <= 0xDFFF;
        if (code < lowest[following] || code > 0x10FFFF || surrogate) return false;
    }
    return true;
}
