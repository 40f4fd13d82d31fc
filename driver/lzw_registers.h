/* The registers and the descriptor of the lzwcore accelerator. Written by `lzwcore generate`.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */
#ifndef LZW_REGISTERS_H
#define LZW_REGISTERS_H
#define LZW_IDENTITY 0x4c5a5731u
#define LZW_LARGEST_ORDER 15u

#define LZW_REG_ID 0x00u

#define LZW_REG_FEATURES 0x04u
/* the device can compress */
#define LZW_FEATURES_ENCODER 0x1u
#define LZW_FEATURES_ENCODER_SHIFT 0
/* the device can decompress */
#define LZW_FEATURES_DECODER 0x2u
#define LZW_FEATURES_DECODER_SHIFT 1
/* 0 z, 1 gif, 2 tiff, 3 pdf, 4 multilevel, 5 rrlzw, 6 recycle */
#define LZW_FEATURES_FORMAT 0x1cu
#define LZW_FEATURES_FORMAT_SHIFT 2
/* `--max-bits` */
#define LZW_FEATURES_MAX_BITS 0x3e0u
#define LZW_FEATURES_MAX_BITS_SHIFT 5
/* `--address-bits` */
#define LZW_FEATURES_ADDRESS_BITS 0x1fc00u
#define LZW_FEATURES_ADDRESS_BITS_SHIFT 10
/* the bytes of `m_axi_wdata` */
#define LZW_FEATURES_BUS_BYTES 0x3e0000u
#define LZW_FEATURES_BUS_BYTES_SHIFT 17
/* `--lanes` */
#define LZW_FEATURES_LANES 0x7c00000u
#define LZW_FEATURES_LANES_SHIFT 22
/* a segment has at least 2^order bytes; 31 without segments */
#define LZW_FEATURES_SEGMENT_ORDER 0xf8000000u
#define LZW_FEATURES_SEGMENT_ORDER_SHIFT 27

#define LZW_REG_CONTROL 0x08u
/* start jobs; writing 0 also ends a halt */
#define LZW_CONTROL_RUN 0x1u
#define LZW_CONTROL_RUN_SHIFT 0
/* allow `irq` */
#define LZW_CONTROL_IRQ_ENABLE 0x2u
#define LZW_CONTROL_IRQ_ENABLE_SHIFT 1
/* abort every job submitted so far */
#define LZW_CONTROL_ABORT 0x4u
#define LZW_CONTROL_ABORT_SHIFT 2

#define LZW_REG_STATUS 0x0cu
/* a job is under way, or about to start */
#define LZW_STATUS_BUSY 0x1u
#define LZW_STATUS_BUSY_SHIFT 0
/* the ring itself could not be read or written */
#define LZW_STATUS_HALTED 0x2u
#define LZW_STATUS_HALTED_SHIFT 1

#define LZW_REG_RING_BASE_LOW 0x10u
/* the ring's address, a multiple of 64 */
#define LZW_RING_BASE_LOW_ADDRESS 0xffffffc0u
#define LZW_RING_BASE_LOW_ADDRESS_SHIFT 6

#define LZW_REG_RING_BASE_HIGH 0x14u

#define LZW_REG_RING_ORDER 0x18u
/* the ring has 2^order descriptors */
#define LZW_RING_ORDER_ORDER 0xfu
#define LZW_RING_ORDER_ORDER_SHIFT 0

#define LZW_REG_SUBMITTED 0x1cu

#define LZW_REG_COMPLETED 0x20u

#define LZW_REG_ACKNOWLEDGED 0x24u

#define LZW_REG_FEATURES2 0x28u
/* jobs may have a geometry */
#define LZW_FEATURES2_PREDICTOR 0x1u
#define LZW_FEATURES2_PREDICTOR_SHIFT 0
/* the engines of each kind, less one */
#define LZW_FEATURES2_MORE_ENGINES 0xf0u
#define LZW_FEATURES2_MORE_ENGINES_SHIFT 4

#define LZW_FORMAT_Z 0u
#define LZW_FORMAT_GIF 1u
#define LZW_FORMAT_TIFF 2u
#define LZW_FORMAT_PDF 3u
#define LZW_FORMAT_MULTILEVEL 4u
#define LZW_FORMAT_RRLZW 5u
#define LZW_FORMAT_RECYCLE 6u

#define LZW_DESCRIPTOR_BYTES 64u
/* the input's address, at any byte */
#define LZW_AT_SOURCE 0u
#define LZW_SIZE_SOURCE 8u
/* the output's address, at any byte */
#define LZW_AT_DESTINATION 8u
#define LZW_SIZE_DESTINATION 8u
/* the input's bytes, which may be 0 */
#define LZW_AT_LENGTH 16u
#define LZW_SIZE_LENGTH 4u
/* the most bytes to write */
#define LZW_AT_CAPACITY 20u
#define LZW_SIZE_CAPACITY 4u
/* 0 compress, 1 decompress */
#define LZW_AT_OPERATION 24u
#define LZW_SIZE_OPERATION 1u
/* for `gif` the literal width, 2..8; else 0 */
#define LZW_AT_LITERAL_BITS 25u
#define LZW_SIZE_LITERAL_BITS 1u
/* must be 0, but for the bits of the next three fields on a device with a predictor */
#define LZW_AT_RESERVED 26u
#define LZW_SIZE_RESERVED 6u
/* bits 3..0: the bytes of a pixel, 1..8, a multiple of those of a sample */
#define LZW_AT_PIXEL_BYTES 26u
#define LZW_SIZE_PIXEL_BYTES 1u
/* bits 2..0: the bytes of a sample, 1, 2 or 4; bit 7: it is big-endian */
#define LZW_AT_SAMPLE_BYTES 27u
#define LZW_SIZE_SAMPLE_BYTES 1u
/* bits 23..0: the bytes of a row, or 0 for no predictor */
#define LZW_AT_ROW_BYTES 28u
#define LZW_SIZE_ROW_BYTES 4u
/* the status; the host zeroes it, and it becomes nonzero only when all else is in memory */
#define LZW_AT_RESULT 32u
#define LZW_SIZE_RESULT 4u
/* the bytes written */
#define LZW_AT_WRITTEN 36u
#define LZW_SIZE_WRITTEN 4u
/* CRC-32, as in gzip, of the uncompressed side; valid with status 1 */
#define LZW_AT_CRC 40u
#define LZW_SIZE_CRC 4u
/* the cycles from reading the descriptor to writing the result */
#define LZW_AT_CYCLES 44u
#define LZW_SIZE_CYCLES 4u
/* the address of the burst that failed, for a read or write error; else 0 */
#define LZW_AT_FAILED_ADDRESS 48u
#define LZW_SIZE_FAILED_ADDRESS 8u

/* the job succeeded */
#define LZW_JOB_DONE 1u
/* the output did not fit; the destination holds its first `capacity` bytes */
#define LZW_JOB_FULL 2u
/* the descriptor is bad; no data was touched */
#define LZW_JOB_BAD_DESCRIPTOR 3u
/* the source could not be read */
#define LZW_JOB_READ_ERROR 4u
/* the destination could not be written */
#define LZW_JOB_WRITE_ERROR 5u
/* the host aborted the job */
#define LZW_JOB_ABORTED 6u
/* the stream has a fault; the status is 16 plus its `error_code`, and the output before the fault is written */
#define LZW_JOB_STREAM 16u

#endif
