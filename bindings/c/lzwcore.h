/* The lzwcore model and codec. Generated from bindings/c/src by cbindgen.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * A call that fails changes nothing but its outputs, and leaves its cause for lzwcore_message. Options are
 * those of the command, as one string. Any thread may use a core, but only one at a time.
 * A pointer must be null or point to as much as its call is told. Null is refused, unless its size is 0. */

#ifndef LZWCORE_H
#define LZWCORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 How a call ends.
 */
typedef enum lzwcore_status {
  LZWCORE_OK = 0,
  /*
   An argument is invalid: a null pointer, an option, a name, a port or a value.
   */
  LZWCORE_BAD_ARGUMENT = 1,
  /*
   The input is damaged, or beyond this core. What came before the fault is delivered.
   */
  LZWCORE_BAD_DATA = 2,
  /*
   The output does not fit in the buffer. `size` gets the bytes that it needs.
   */
  LZWCORE_SHORT_BUFFER = 3,
  /*
   A fault in lzwcore itself.
   */
  LZWCORE_INTERNAL = 4,
} lzwcore_status;

/*
 The model of one top module, with the level of each of its ports.
 */
typedef struct lzwcore_core lzwcore_core;

/*
 A port of the Verilog.
 */
typedef struct lzwcore_port {
  /*
   The port's name, which stays valid as long as the core.
   */
  const char *name;
  /*
   The port's width, 1 to 128 bits.
   */
  uint32_t width;
  bool is_input;
  /*
   For an output that is valid only while another is high, the index of that other port.
   Otherwise -1.
   */
  int32_t valid;
} lzwcore_port;

/*
 The counts of `lzwcore simulate --json`.
 */
typedef struct lzwcore_figures {
  uint64_t input_bytes;
  uint64_t output_bytes;
  uint64_t cycles;
  uint64_t codes;
  uint64_t clears;
  uint64_t dropped_entries;
  uint64_t input_stalls;
  uint64_t output_stalls;
  uint64_t dictionary_stalls;
} lzwcore_figures;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 The message of this thread's last failed call. It is never null, and stays valid until the
 thread's next failed call.
 */
const char *lzwcore_message(void);

/*
 Compresses in software. `size` gets the output's bytes. The buffers must not overlap.
 */
enum lzwcore_status lzwcore_compress(const char *options,
                                     const uint8_t *input,
                                     size_t input_size,
                                     uint8_t *output,
                                     size_t capacity,
                                     size_t *size);

/*
 Decompresses in software. The arguments are those of `lzwcore_compress`. `--max-output` bounds
 the work.
 */
enum lzwcore_status lzwcore_decompress(const char *options,
                                       const uint8_t *input,
                                       size_t input_size,
                                       uint8_t *output,
                                       size_t capacity,
                                       size_t *size);

/*
 Makes a core as one cycle of reset leaves it, with all inputs 0. On failure `core` gets null.
 */
enum lzwcore_status lzwcore_core_new(const char *options, struct lzwcore_core **core);

/*
 Frees a core. A null pointer is allowed.
 */
void lzwcore_core_free(struct lzwcore_core *core);

/*
 The number of ports, which are numbered from 0. The clock is not one of them.
 */
size_t lzwcore_core_port_count(const struct lzwcore_core *core);

enum lzwcore_status lzwcore_core_port(const struct lzwcore_core *core,
                                      size_t index,
                                      struct lzwcore_port *port);

/*
 The index of the port that has this name.
 */
enum lzwcore_status lzwcore_core_find(const struct lzwcore_core *core, const char *name, size_t *index);

/*
 Drives an input with `high` * 2^64 + `low`, until it is set again.
 */
enum lzwcore_status lzwcore_core_set(struct lzwcore_core *core, size_t index, uint64_t low, uint64_t high);

/*
 Runs one cycle: samples the outputs, and then lets the clock rise.
 */
enum lzwcore_status lzwcore_core_step(struct lzwcore_core *core);

/*
 Reads an output as the last step sampled it, or an input as it is set. `high` may be null.
 */
enum lzwcore_status lzwcore_core_get(const struct lzwcore_core *core,
                                     size_t index,
                                     uint64_t *low,
                                     uint64_t *high);

/*
 Does what `lzwcore simulate` does with a file, on a fresh core of this kind. `size` gets the output's
 bytes. `figures` may be null.
 */
enum lzwcore_status lzwcore_core_run(const struct lzwcore_core *core,
                                     const uint8_t *input,
                                     size_t input_size,
                                     uint8_t *output,
                                     size_t capacity,
                                     size_t *size,
                                     struct lzwcore_figures *figures);

/*
 Writes the core's Verilog, with the top module `name`, or its usual name if that is empty.
 `size` counts the closing zero.
 */
enum lzwcore_status lzwcore_core_verilog(const struct lzwcore_core *core,
                                         const char *name,
                                         char *output,
                                         size_t capacity,
                                         size_t *size);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LZWCORE_H */
