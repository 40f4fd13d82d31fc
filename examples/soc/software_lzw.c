/* What the CPU would do without the accelerator: plain LZW with an open hash table. */
#include "software_lzw.h"

enum { CLEAR = 256, FIRST_ENTRY = 257, CODE_BITS = 12, CODES = 1 << CODE_BITS, SLOTS = 2 * CODES };

/* A prefix code and a byte above their own code, or zero. */
static uint32_t slots[SLOTS];

struct writer {
    uint8_t *next;
    uint32_t held, count, width;
};

static void put(struct writer *out, uint32_t code) {
    out->held |= code << out->count;
    for (out->count += out->width; out->count >= 8; out->count -= 8, out->held >>= 8) {
        *out->next++ = (uint8_t)out->held;
    }
}

static void empty_table(void) {
    for (uint32_t slot = 0; slot < SLOTS; slot++) slots[slot] = 0;
}

uint32_t software_compress(const uint8_t *input, uint32_t length, uint8_t *output) {
    struct writer out = {output + 3, 0, 0, 9};
    output[0] = 0x1f, output[1] = 0x9d, output[2] = 0x80 | CODE_BITS;
    if (length == 0) return 3;
    empty_table();
    uint32_t code = input[0], next_entry = FIRST_ENTRY;
    for (const uint8_t *byte = input + 1; byte < input + length; byte++) {
        const uint32_t key = code << 8 | *byte;
        uint32_t slot = key * 0x9e3779b1u >> (31 - CODE_BITS);
        while (slots[slot] != 0 && slots[slot] >> CODE_BITS != key) slot = (slot + 1) % SLOTS;
        if (slots[slot] != 0) {
            code = slots[slot] % CODES;
            continue;
        }
        put(&out, code);
        code = *byte;
        slots[slot] = key << CODE_BITS | next_entry;
        if (next_entry >> out.width != 0) out.width++;
        if (++next_entry == CODES) {
            /* At this point a group of eight codes ends, so CLEAR needs no padding. */
            put(&out, CLEAR);
            empty_table();
            next_entry = FIRST_ENTRY, out.width = 9;
        }
    }
    put(&out, code);
    if (out.count > 0) *out.next++ = (uint8_t)out.held;
    return (uint32_t)(out.next - output);
}
