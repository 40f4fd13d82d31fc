/* The driver against the Verilated device. It writes one compressed file, for gzip to check. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "board.h"

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d\n", __LINE__), exit(1)))
enum { SIZE = 30001, LONG_ENOUGH = 1000000 };

static struct lzw_device device;
static struct lzw_result result;
static struct lzw_descriptor *const ring = (struct lzw_descriptor *)board.cached;
static uint8_t *const plain = board.cached + 0x1001, *const packed = board.cached + 0xfffe,
                      *const restored = board.cached + 0x40003;

static struct lzw_job compression(uint32_t length, uint8_t *destination, uint32_t capacity) {
    const struct lzw_job job = {LZW_COMPRESS, plain, length, destination, capacity, 0};
    return job;
}

static uint32_t run(struct lzw_job job) {
    CHECK(lzw_run(&device, &job, LONG_ENOUGH, &result) == LZW_OK && result.destination == job.destination);
    return result.status;
}

static enum lzw_error next_result(void) {
    enum lzw_error error;
    while ((error = lzw_poll(&device, &result)) == LZW_PENDING) continue;
    return error;
}

static void bad_arguments_are_refused(void) {
    uint32_t no_registers[16] = {0};
    struct lzw_job job = compression(1, packed, 9);
    CHECK(lzw_probe(&device, NULL, NULL) == LZW_BAD_ARGUMENT);
    CHECK(lzw_probe(&device, NULL, no_registers) == LZW_NO_DEVICE);
    CHECK(lzw_probe(&device, &board_hooks, NULL) == LZW_OK);
    CHECK(lzw_submit(&device, &job) == LZW_BAD_ARGUMENT);
    CHECK(lzw_set_up_ring(&device, ring, 16) == LZW_BAD_ARGUMENT);
    CHECK(lzw_set_up_ring(&device, (struct lzw_descriptor *)(board.cached + 32), 2) == LZW_BAD_ARGUMENT);
    CHECK(lzw_set_up_ring(&device, ring, 2) == LZW_OK && lzw_poll(&device, &result) == LZW_NO_JOB);
    job.source = NULL;
    CHECK(lzw_submit(&device, &job) == LZW_BAD_ARGUMENT);
    job.length = 0;
    CHECK(run(job) == LZW_JOB_DONE && result.written == 3 && result.crc == 0);
}

static void a_file_goes_there_and_back(void) {
    memcpy(plain, "123456789", 9);
    CHECK(run(compression(9, packed, 99)) == LZW_JOB_DONE && result.crc == 0xcbf43926);
    CHECK(run(compression(SIZE, packed, 2 * SIZE)) == LZW_JOB_DONE && result.cycles > SIZE);
    const uint32_t crc = result.crc;
    struct lzw_job back = {LZW_DECOMPRESS, packed, result.written, restored, SIZE, 0};
    fwrite(packed, 1, result.written, stdout);
    CHECK(run(back) == LZW_JOB_DONE && result.crc == crc && memcmp(plain, restored, SIZE) == 0);
    back.capacity--;
    CHECK(run(back) == LZW_JOB_FULL && result.written == SIZE - 1);
    back.source = plain;
    CHECK(run(back) == LZW_JOB_STREAM + 2);
}

static void a_full_ring_wraps_under_interrupts(void) {
    uint32_t submitted = 0, taken = 0;
    lzw_enable_irq(&device, 1);
    CHECK(!board_wait(10));
    while (taken < 11) {
        struct lzw_job job = compression(submitted * 100, restored + 2000 * submitted, 2000);
        const enum lzw_error error = submitted < 11 ? lzw_submit(&device, &job) : LZW_RING_FULL;
        if (error == LZW_OK) {
            CHECK(++submitted - taken <= 4 && lzw_run(&device, &job, 1, &result) == LZW_BUSY);
            continue;
        }
        CHECK(error == LZW_RING_FULL && lzw_set_up_ring(&device, ring, 2) == LZW_BUSY);
        while (!board_wait(1)) continue;
        CHECK(lzw_acknowledge(&device) == LZW_OK);
        while (lzw_poll(&device, &result) == LZW_OK) {
            CHECK(result.status == LZW_JOB_DONE && result.destination == restored + 2000 * taken++);
        }
    }
    CHECK(lzw_acknowledge(&device) == LZW_OK && !board_wait(10));
}

static void every_failure_leaves_the_device_ready(void) {
    const struct lzw_job job = compression(SIZE, packed, 2 * SIZE);
    CHECK(lzw_submit(&device, &job) == LZW_OK && lzw_submit(&device, &job) == LZW_OK);
    lzw_abort(&device);
    for (int count = 0; count < 2; count++) CHECK(next_result() == LZW_OK && result.status == LZW_JOB_ABORTED);
    CHECK(lzw_run(&device, &job, 3000, &result) == LZW_TIMED_OUT && result.written < SIZE / 4);

    board.is_memory_stalled = 1;
    CHECK(lzw_run(&device, &job, 3000, &result) == LZW_STUCK);
    board.is_memory_stalled = 0;
    CHECK(next_result() == LZW_OK && result.status == LZW_JOB_ABORTED);

    board.broken = board.cached + 0x2010;
    CHECK(run(job) == LZW_JOB_READ_ERROR && result.failed_address == BOARD_BASE + 0x2000);
    board.broken = board.cached + 0x10110;
    CHECK(run(job) == LZW_JOB_WRITE_ERROR && result.failed_address == BOARD_BASE + 0x10100);

    board.broken = &ring[device.submitted % 4];
    CHECK(lzw_run(&device, &job, LONG_ENOUGH, &result) == LZW_HALTED && board_wait(1));
    CHECK(lzw_acknowledge(&device) == LZW_HALTED && !board_wait(1));
    CHECK(lzw_set_up_ring(&device, ring + 4, 0) == LZW_OK && !board_wait(1));
    CHECK(run(job) == LZW_JOB_DONE && board_wait(1));
}

static uint32_t read_register(uint32_t offset) { return board_hooks.read(NULL, offset); }

static void a_reset_after_a_stuck_job_is_noticed(void) {
    const struct lzw_job job = compression(99, packed, 999);
    CHECK(lzw_set_up_ring(&device, ring, 0) == LZW_OK && run(job) == LZW_JOB_DONE);
    board.is_memory_stalled = 1;
    CHECK(lzw_run(&device, &job, 3000, &result) == LZW_STUCK && lzw_stop(&device, 3000) == LZW_STUCK);
    board_reset();
    board.is_memory_stalled = 0;

    CHECK(lzw_poll(&device, &result) == LZW_HALTED && lzw_run(&device, &job, 3000, &result) == LZW_HALTED);
    CHECK(lzw_submit(&device, &job) == LZW_HALTED && lzw_acknowledge(&device) == LZW_HALTED);
    lzw_abort(&device);
    lzw_enable_irq(&device, 1);
    CHECK(read_register(LZW_REG_CONTROL) == 0 && !board_wait(100));
    CHECK(lzw_set_up_ring(&device, ring, 0) == LZW_OK && run(job) == LZW_JOB_DONE && board_wait(1));
}

/* The board aborts if the device follows its cleared registers to address 0. */
static void a_reset_between_any_two_accesses_gives_no_stale_result(void) {
    for (int access = 1; access < 200; access++) {
        enum lzw_error error = LZW_OK;
        uint32_t length = 0;
        board_reset();
        CHECK(lzw_set_up_ring(&device, ring, 0) == LZW_OK);
        board_wait(1100);
        board.accesses_until_reset = access;
        for (; error == LZW_OK; length ^= 1) {
            const struct lzw_job job = compression(length, packed, 99);
            error = lzw_run(&device, &job, LONG_ENOUGH, &result);
            CHECK(error != LZW_OK || (result.status == LZW_JOB_DONE && result.written == 3 + 2 * length));
        }
        CHECK(error == LZW_HALTED && lzw_set_up_ring(&device, ring, 0) == LZW_OK);
    }
}

static void a_result_counts_only_once_its_status_shows(void) {
    const struct lzw_job job = compression(99, packed, 999);
    board.is_memory_late = 1;
    CHECK(lzw_submit(&device, &job) == LZW_OK && board_wait(5000));
    CHECK(lzw_poll(&device, &result) == LZW_PENDING);
    board.is_memory_late = 0;
    CHECK(lzw_poll(&device, &result) == LZW_OK && result.status == LZW_JOB_DONE);
}

static void stopping_works_in_every_state(void) {
    enum { IDLE, BUSY, HALTED, HALTED_AND_ABORTED, RESET, STOPPED, STATES };
    const struct lzw_job job = compression(SIZE, packed, 2 * SIZE);
    for (int state = IDLE; state < STATES; state++) {
        const int halts = state == HALTED || state == HALTED_AND_ABORTED;
        CHECK(lzw_set_up_ring(&device, ring, 2) == LZW_OK);
        lzw_enable_irq(&device, 1);
        board.broken = halts ? &ring[device.submitted % 4] : NULL;
        for (int count = 0; count < 3 && state != IDLE; count++) CHECK(lzw_submit(&device, &job) == LZW_OK);
        CHECK(board_wait(2000) == halts);
        if (state == HALTED_AND_ABORTED) lzw_abort(&device);
        if (state == RESET) board_reset();
        if (state == STOPPED) CHECK(lzw_stop(&device, 3000) == LZW_OK);

        CHECK(lzw_stop(&device, 3000) == LZW_OK && !board_wait(100) && read_register(LZW_REG_STATUS) == 0);
        CHECK(read_register(LZW_REG_SUBMITTED) == read_register(LZW_REG_COMPLETED));
        CHECK(lzw_submit(&device, &job) == LZW_BAD_ARGUMENT && lzw_poll(&device, &result) == LZW_BAD_ARGUMENT);
        board.broken = NULL;
        CHECK(lzw_set_up_ring(&device, ring, 2) == LZW_OK && run(compression(9, packed, 99)) == LZW_JOB_DONE);
    }
}

int main(void) {
    CHECK(fread(plain, 1, SIZE, stdin) == SIZE);
    bad_arguments_are_refused();
    a_file_goes_there_and_back();
    a_full_ring_wraps_under_interrupts();
    every_failure_leaves_the_device_ready();
    a_reset_after_a_stuck_job_is_noticed();
    a_reset_between_any_two_accesses_gives_no_stale_result();
    a_result_counts_only_once_its_status_shows();
    stopping_works_in_every_state();
    CHECK(board.unordered_doorbells == 0);
    return 0;
}
