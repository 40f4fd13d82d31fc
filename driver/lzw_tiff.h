/* Turns a frame into a TIFF file with the lzwcore accelerator: freestanding C99, with no allocation.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * The device reads the frame where it lies, and writes each strip where it is sent from. */
#ifndef LZW_TIFF_H
#define LZW_TIFF_H

#include "lzw_driver.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Rows from the top, of interleaved unsigned samples. */
struct lzw_frame {
    const void *pixels;
    uint32_t width, height;
    uint8_t samples;         /* 1 gray, 2 gray and alpha, 3 RGB, 4 RGB and alpha */
    uint8_t sample_bytes;    /* 1, 2 or 4 */
    uint8_t big_endian;      /* the samples' byte order, which becomes the file's */
    uint32_t stride;         /* the bytes from row to row, or 0 if packed; a padded row is a strip of its own */
    uint32_t rows_per_strip; /* 0 takes as many as fit in 16 KiB, or with lanes in 32 segments */
};

/* A part of the file. */
struct lzw_piece {
    const void *start;
    uint32_t size;
};

/* What a frame needs. */
struct lzw_tiff_needs {
    uint32_t pieces;      /* the header, and one for each strip */
    uint32_t buffer_size; /* enough for any pixels */
};

/* It returns LZW_BAD_ARGUMENT if the frame is invalid, the buffer would pass 4 GiB, or the device is no
 * tiff encoder. */
enum lzw_error lzw_tiff_measure(const struct lzw_device *device, const struct lzw_frame *frame,
                                struct lzw_tiff_needs *needs);

/* Compresses a frame, on a device that has a ring and no other job. The strips go round the ring, so it
 * may have any size. The file is the pieces in order, and all of them lie in the buffer.
 *
 * As with lzw_run, LZW_OK means that there is a result: that of the first strip to fail, or else of the
 * last. The pieces are valid if its status is LZW_JOB_DONE. The timeout is for each strip. Unless it
 * returns LZW_STUCK, the device no longer uses the frame or the buffer. */
enum lzw_error lzw_tiff_compress(struct lzw_device *device, const struct lzw_frame *frame, void *buffer,
                                 uint32_t buffer_size, struct lzw_piece *pieces, uint32_t piece_count,
                                 uint32_t timeout, struct lzw_result *result);

#ifdef __cplusplus
}
#endif

#endif
