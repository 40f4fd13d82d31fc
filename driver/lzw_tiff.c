/* SPDX-License-Identifier: MIT OR Apache-2.0 */
#include "lzw_tiff.h"

#define USUAL_STRIP_BYTES 16384u
/* Lanes wait out the rest of a strip's last segment, which then costs at most a thirty-second. */
#define SEGMENTS_OF_A_STRIP 32u
#define WIDEST_PIXEL 8u
#define LONGEST_ROW 0xffffffu
/* No two strips share a cache line, if the buffer starts on one. */
#define SLOT_ALIGNMENT 64u

/* The header is TIFF's own eight bytes, the directory, and then the values that do not fit in it. */
enum { AT_DIRECTORY = 8, AT_BITS = 184, AT_X_RESOLUTION = 192, AT_Y_RESOLUTION = 200, AT_STRIPS = 208 };
enum field_type { TYPE_SHORT = 3, TYPE_LONG = 4, TYPE_RATIONAL = 5 };

struct layout {
    uint32_t row_bytes, stride, rows_per_strip, strips, header_size, slot_size, buffer_size;
};

static uint64_t to_slots(uint64_t size) {
    return (size + SLOT_ALIGNMENT - 1) & ~(uint64_t)(SLOT_ALIGNMENT - 1);
}

static int is_tiff_encoder(const struct lzw_device *device) {
    return (device->features & LZW_FEATURES_ENCODER) &&
           (device->features & LZW_FEATURES_FORMAT) >> LZW_FEATURES_FORMAT_SHIFT == LZW_FORMAT_TIFF;
}

static uint32_t usual_strip_bytes(const struct lzw_device *device) {
    const uint32_t order = (device->features & LZW_FEATURES_SEGMENT_ORDER) >> LZW_FEATURES_SEGMENT_ORDER_SHIFT;
    const int has_lanes = (device->features & LZW_FEATURES_LANES) >> LZW_FEATURES_LANES_SHIFT > 1;
    const uint32_t bytes = has_lanes ? SEGMENTS_OF_A_STRIP << order : 0;
    return bytes > USUAL_STRIP_BYTES ? bytes : USUAL_STRIP_BYTES;
}

/* Returns whether the frame can be compressed. */
static int lay_out(const struct lzw_device *device, const struct lzw_frame *frame, struct layout *layout) {
    uint64_t row_bytes, strip_bytes, slot_size, header_size, buffer_size;
    uint32_t rows;
    if (!device || !frame || !is_tiff_encoder(device) || frame->width == 0 || frame->height == 0) return 0;
    if (frame->samples < 1 || frame->samples > 4) return 0;
    if (frame->sample_bytes != 1 && frame->sample_bytes != 2 && frame->sample_bytes != 4) return 0;
    row_bytes = (uint64_t)frame->width * (uint32_t)(frame->samples * frame->sample_bytes);
    if (row_bytes > UINT32_MAX || (frame->stride != 0 && frame->stride < row_bytes)) return 0;
    layout->row_bytes = (uint32_t)row_bytes;
    layout->stride = frame->stride ? frame->stride : layout->row_bytes;

    rows = frame->rows_per_strip ? frame->rows_per_strip : usual_strip_bytes(device) / layout->row_bytes;
    if (rows == 0 || layout->stride != layout->row_bytes) rows = 1;
    layout->rows_per_strip = rows < frame->height ? rows : frame->height;
    layout->strips = (frame->height - 1) / layout->rows_per_strip + 1;
    strip_bytes = (uint64_t)layout->row_bytes * layout->rows_per_strip;
    if (strip_bytes > UINT32_MAX) return 0;

    slot_size = to_slots(lzw_worst_case(device, (uint32_t)strip_bytes));
    header_size = AT_STRIPS + 8 * (uint64_t)layout->strips;
    if (slot_size > UINT32_MAX || header_size > UINT32_MAX) return 0;
    layout->slot_size = (uint32_t)slot_size;
    layout->header_size = (uint32_t)header_size;
    buffer_size = to_slots(header_size) + (uint64_t)layout->slot_size * layout->strips;
    layout->buffer_size = (uint32_t)buffer_size;
    return buffer_size <= UINT32_MAX;
}

enum lzw_error lzw_tiff_measure(const struct lzw_device *device, const struct lzw_frame *frame,
                                struct lzw_tiff_needs *needs) {
    struct layout layout;
    if (!needs || !lay_out(device, frame, &layout)) return LZW_BAD_ARGUMENT;
    needs->pieces = layout.strips + 1;
    needs->buffer_size = layout.buffer_size;
    return LZW_OK;
}

struct writer {
    /* Volatile, so that the compiler makes no call to memset of these stores. */
    volatile uint8_t *next;
    int is_big_endian;
};

static void put(struct writer *writer, unsigned size, uint32_t value) {
    unsigned index;
    for (index = 0; index < size; index++) {
        *writer->next++ = (uint8_t)(value >> 8 * (writer->is_big_endian ? size - 1 - index : index));
    }
}

/* The value is that of every SHORT in the entry, or one LONG, or else an offset. */
static void put_entry(struct writer *writer, unsigned tag, enum field_type type, uint32_t count, uint32_t value) {
    put(writer, 2, tag);
    put(writer, 2, type);
    put(writer, 4, count);
    if (type == TYPE_SHORT && count <= 2) {
        put(writer, 2, value);
        put(writer, 2, count == 2 ? value : 0);
    } else {
        put(writer, 4, value);
    }
}

static void write_header(uint8_t *header, const struct lzw_frame *frame, const struct layout *layout,
                         const struct lzw_piece *strips, int is_predicted) {
    const uint32_t bits = 8u * frame->sample_bytes, at_sizes = AT_STRIPS + 4 * layout->strips;
    const int has_alpha = frame->samples % 2 == 0, is_one_strip = layout->strips == 1;
    uint32_t index, offset = layout->header_size;
    struct writer writer;
    writer.next = header;
    writer.is_big_endian = frame->big_endian;
    put(&writer, 2, frame->big_endian ? 0x4d4d : 0x4949);
    put(&writer, 2, 42);
    put(&writer, 4, AT_DIRECTORY);

    put(&writer, 2, has_alpha ? 14 : 13);
    put_entry(&writer, 256, TYPE_LONG, 1, frame->width);
    put_entry(&writer, 257, TYPE_LONG, 1, frame->height);
    put_entry(&writer, 258, TYPE_SHORT, frame->samples, frame->samples <= 2 ? bits : (uint32_t)AT_BITS);
    put_entry(&writer, 259, TYPE_SHORT, 1, 5);                           /* Compression: LZW */
    put_entry(&writer, 262, TYPE_SHORT, 1, frame->samples <= 2 ? 1 : 2); /* gray or RGB */
    put_entry(&writer, 273, TYPE_LONG, layout->strips, is_one_strip ? offset : (uint32_t)AT_STRIPS);
    put_entry(&writer, 277, TYPE_SHORT, 1, frame->samples);
    put_entry(&writer, 278, TYPE_LONG, 1, layout->rows_per_strip);
    put_entry(&writer, 279, TYPE_LONG, layout->strips, is_one_strip ? strips[0].size : at_sizes);
    put_entry(&writer, 282, TYPE_RATIONAL, 1, AT_X_RESOLUTION);
    put_entry(&writer, 283, TYPE_RATIONAL, 1, AT_Y_RESOLUTION);
    put_entry(&writer, 296, TYPE_SHORT, 1, 1); /* ResolutionUnit: none, so the pixels are merely square */
    put_entry(&writer, 317, TYPE_SHORT, 1, is_predicted ? 2 : 1);
    if (has_alpha) put_entry(&writer, 338, TYPE_SHORT, 1, 2); /* ExtraSamples: unassociated alpha */
    /* These zeros also say that no directory follows. */
    while (writer.next < header + AT_BITS) put(&writer, 1, 0);

    for (index = 0; index < 4; index++) put(&writer, 2, bits);
    /* Each resolution is 1/1. TIFF 6.0 forbids two entries to share a value. */
    for (index = 0; index < 4; index++) put(&writer, 4, 1);
    for (index = 0; index < layout->strips; offset += strips[index++].size) put(&writer, 4, offset);
    for (index = 0; index < layout->strips; index++) put(&writer, 4, strips[index].size);
}

/* Aborts the strips that are under way, and takes their results. */
static enum lzw_error give_up(struct lzw_device *device, uint32_t timeout, enum lzw_error cause) {
    struct lzw_result ignored;
    enum lzw_error error;
    lzw_abort(device);
    do {
        error = lzw_wait(device, timeout, &ignored);
    } while (error == LZW_OK);
    if (error == LZW_PENDING) return LZW_STUCK;
    return error == LZW_NO_JOB ? cause : error;
}

enum lzw_error lzw_tiff_compress(struct lzw_device *device, const struct lzw_frame *frame, void *buffer,
                                 uint32_t buffer_size, struct lzw_piece *pieces, uint32_t piece_count,
                                 uint32_t timeout, struct lzw_result *result) {
    struct layout layout;
    struct lzw_geometry geometry;
    struct lzw_job job;
    uint32_t submitted = 0, taken = 0;
    int is_predicted;
    if (!lay_out(device, frame, &layout) || !frame->pixels || !buffer || !pieces || !result) return LZW_BAD_ARGUMENT;
    if (buffer_size < layout.buffer_size || piece_count <= layout.strips) return LZW_BAD_ARGUMENT;
    if (device->taken != device->submitted) return LZW_BUSY;

    geometry.row_bytes = layout.row_bytes;
    geometry.pixel_bytes = (uint8_t)(frame->samples * frame->sample_bytes);
    geometry.sample_bytes = frame->sample_bytes;
    geometry.big_endian = frame->big_endian;
    /* Without the predictor the file is larger, but just as valid. */
    is_predicted = lzw_has_predictor(device) && geometry.pixel_bytes <= WIDEST_PIXEL && layout.row_bytes <= LONGEST_ROW;
    job.operation = LZW_COMPRESS;
    job.capacity = layout.slot_size;
    job.literal_bits = 0;

    while (taken < layout.strips) {
        enum lzw_error error = LZW_RING_FULL;
        if (submitted < layout.strips) {
            const uint32_t top = submitted * layout.rows_per_strip, left = frame->height - top;
            job.source = (const uint8_t *)frame->pixels + (size_t)top * layout.stride;
            job.length = (left < layout.rows_per_strip ? left : layout.rows_per_strip) * layout.row_bytes;
            job.destination = (uint8_t *)buffer + (size_t)to_slots(layout.header_size) + submitted * layout.slot_size;
            error = lzw_submit_image(device, &job, is_predicted ? &geometry : NULL);
            if (error == LZW_OK) {
                submitted++;
                continue;
            }
        }
        if (error == LZW_RING_FULL) error = lzw_wait(device, timeout, result);
        if (error == LZW_PENDING) return give_up(device, timeout, LZW_TIMED_OUT);
        if (error != LZW_OK) return error;
        if (result->status != LZW_JOB_DONE) return give_up(device, timeout, LZW_OK);
        taken++;
        pieces[taken].start = result->destination;
        pieces[taken].size = result->written;
    }
    write_header((uint8_t *)buffer, frame, &layout, pieces + 1, is_predicted);
    pieces[0].start = buffer;
    pieces[0].size = layout.header_size;
    return LZW_OK;
}
