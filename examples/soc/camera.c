/* Turns the host's frame into a TIFF file. The FRAME_ macros come from the command line. */
#include "console.h"
#include "lzw_tiff.h"

#define RING_ORDER 3
#define MOST_PIECES 1024

static struct lzw_descriptor ring[1 << RING_ORDER] __attribute__((aligned(LZW_DESCRIPTOR_BYTES)));
static struct lzw_piece pieces[MOST_PIECES];

int main(void) {
    static const struct lzw_hooks hooks = {.now = cycles_now};
    /* Netpbm's samples are big-endian. */
    static const struct lzw_frame frame = {INPUT, FRAME_WIDTH, FRAME_HEIGHT, FRAME_SAMPLES, FRAME_SAMPLE_BYTES, 1, 0, 0};
    struct lzw_device device;
    struct lzw_result result;
    struct lzw_tiff_needs needs;
    if (lzw_probe(&device, &hooks, ACCELERATOR) != LZW_OK) return fail("no accelerator\n");
    if (lzw_set_up_ring(&device, ring, RING_ORDER) != LZW_OK) return fail("no ring\n");
    if (lzw_tiff_measure(&device, &frame, &needs) != LZW_OK) return fail("the frame cannot be\n");

    const uint32_t start = cycles_now(NULL);
    const enum lzw_error error =
        lzw_tiff_compress(&device, &frame, PACKED, PACKED_BYTES, pieces, MOST_PIECES, TIMEOUT_CYCLES, &result);
    const uint32_t cycles = cycles_now(NULL) - start;
    if (error != LZW_OK || result.status != LZW_JOB_DONE) return fail("compression failed\n");

    uint32_t size = 0;
    for (const struct lzw_piece *piece = pieces; piece < pieces + needs.pieces; size += piece++->size) {
        const uint8_t *const bytes = piece->start;
        for (uint32_t index = 0; index < piece->size; index++) HOST[ACCELERATOR_FILE] = bytes[index];
    }
    print("                           bytes in  bytes out     cycles\n");
    print_row("frame to TIFF file       ", HOST[0], size, cycles);
    return 0;
}
