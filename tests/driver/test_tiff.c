/* lzw_tiff against the Verilated device. The arguments are a frame's members, from width to
 * rows_per_strip. It reads the frame, and writes the file. */
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "lzw_tiff.h"

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d\n", __LINE__), exit(1)))
enum { MOST_PIECES = 64, LONG_ENOUGH = 1000000 };

static struct lzw_device device;
static struct lzw_frame frame;
static struct lzw_tiff_needs needs;
static struct lzw_piece pieces[MOST_PIECES];
static struct lzw_result result;
static uint8_t *const pixels = board.cached + 0x1001, *const buffer = board.cached + 0x40000;

static enum lzw_error compress(uint32_t timeout) {
    return lzw_tiff_compress(&device, &frame, buffer, needs.buffer_size, pieces, needs.pieces, timeout, &result);
}

static void bad_frames_are_refused(void) {
    struct lzw_frame bad[7];
    for (int index = 0; index < 7; index++) bad[index] = frame;
    bad[0].width = 0, bad[1].height = 0, bad[2].samples = 5, bad[3].sample_bytes = 3, bad[4].stride = 1;
    bad[5].width = UINT32_MAX, bad[5].stride = 0, bad[6].height = UINT32_MAX;
    for (int index = 0; index < 7; index++) CHECK(lzw_tiff_measure(&device, &bad[index], &needs) == LZW_BAD_ARGUMENT);
    CHECK(lzw_tiff_measure(&device, &frame, &needs) == LZW_OK && needs.pieces <= MOST_PIECES);
    needs.pieces--;
    CHECK(compress(LONG_ENOUGH) == LZW_BAD_ARGUMENT);
    needs.pieces++, needs.buffer_size--;
    CHECK(compress(LONG_ENOUGH) == LZW_BAD_ARGUMENT);
    needs.buffer_size++;
}

static void a_bad_geometry_fails_its_job_alone(void) {
    const struct lzw_job job = {LZW_COMPRESS, pixels, 12, buffer, 99, 0};
    const struct lzw_geometry geometries[] = {{6, 3, 2, 0}, {1u << 24, 1, 1, 0}, {6, 1, 0x81, 0}, {0, 99, 99, 1}};
    for (int index = 0; index < 4; index++) CHECK(lzw_submit_image(&device, &job, &geometries[index]) == LZW_OK);
    for (int index = 0; index < 4; index++) {
        CHECK(lzw_wait(&device, LONG_ENOUGH, &result) == LZW_OK);
        CHECK(result.status == (index < 3 ? LZW_JOB_BAD_DESCRIPTOR : LZW_JOB_DONE));
    }
}

static void a_failure_leaves_no_job_behind(void) {
    board.broken = pixels + 4;
    CHECK(compress(LONG_ENOUGH) == LZW_OK && result.status == LZW_JOB_READ_ERROR);
    CHECK(lzw_poll(&device, &result) == LZW_NO_JOB);
    board.broken = NULL;
    board.is_memory_stalled = 1;
    CHECK(compress(200) == LZW_STUCK);
    board.is_memory_stalled = 0;
    CHECK(compress(LONG_ENOUGH) == LZW_BUSY);
    while (lzw_wait(&device, LONG_ENOUGH, &result) == LZW_OK) CHECK(result.status == LZW_JOB_ABORTED);
}

int main(int count, char **words) {
    CHECK(count == 8);
    frame.pixels = pixels;
    frame.width = (uint32_t)atoi(words[1]), frame.height = (uint32_t)atoi(words[2]);
    frame.samples = (uint8_t)atoi(words[3]), frame.sample_bytes = (uint8_t)atoi(words[4]);
    frame.big_endian = (uint8_t)atoi(words[5]);
    frame.stride = (uint32_t)atoi(words[6]), frame.rows_per_strip = (uint32_t)atoi(words[7]);
    CHECK(fread(pixels, frame.stride, frame.height, stdin) == frame.height);
    CHECK(lzw_probe(&device, &board_hooks, NULL) == LZW_OK && lzw_has_predictor(&device));
    CHECK(lzw_set_up_ring(&device, (struct lzw_descriptor *)board.cached, 2) == LZW_OK);

    bad_frames_are_refused();
    a_bad_geometry_fails_its_job_alone();
    a_failure_leaves_no_job_behind();
    CHECK(compress(LONG_ENOUGH) == LZW_OK && result.status == LZW_JOB_DONE);
    for (uint32_t index = 0; index < needs.pieces; index++) fwrite(pieces[index].start, 1, pieces[index].size, stdout);
    return 0;
}
