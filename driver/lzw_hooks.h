/* Barrier and cache hooks for the lzwcore driver, for RISC-V, Arm and OpenRISC, with GCC or Clang.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 *     static const struct lzw_hooks hooks = {LZW_CACHE_HOOKS};
 *
 * They are examples for bare metal. Under an operating system, use its DMA calls instead.
 * Define these before the #include:
 *
 *   LZW_CACHE_LINE  the bytes of the smallest data cache line, a power of two. The default is 32.
 *   LZW_VEXRISCV    for VexRiscv. Any other RISC-V CPU needs the Zicbom extension.
 *   LZW_PL310_BASE  for a Cortex-A9, the address of its PL310 level 2 cache: 0xf8f02000 on a
 *                   Zynq-7000. Virtual addresses must then equal physical ones.
 *   LZW_NO_DATA_CACHE  for a CPU that has none. It overrides LZW_VEXRISCV.
 *
 * In a LiteX SoC, include its soc.h first. There lzw_litex.py has defined LZW_NO_DATA_CACHE if it knows
 * that of the CPU, and LZW_LITEX_L2_BASE, _BYTES and _LINE if the device goes round an L2 cache.
 *
 * With coherent DMA, or with no cache at all, `.barrier = lzw_barrier` is enough. */
#ifndef LZW_HOOKS_H
#define LZW_HOOKS_H

#include "lzw_driver.h"

#ifndef LZW_CACHE_LINE
#ifdef __or1k__
#define LZW_CACHE_LINE 16
#else
#define LZW_CACHE_LINE 32
#endif
#endif

/* A firmware may give the L2's size itself, for a SoC that was built without those constants. */
#if defined(LZW_LITEX_L2_SIZE) && !defined(LZW_LITEX_L2_BYTES)
#define LZW_LITEX_L2_BASE MAIN_RAM_BASE
#define LZW_LITEX_L2_BYTES LZW_LITEX_L2_SIZE
#define LZW_LITEX_L2_LINE 16
#endif

#define LZW_CACHE_HOOKS .barrier = lzw_barrier, .flush = lzw_flush, .invalidate = lzw_invalidate

static inline void lzw_barrier(void *context) {
    (void)context;
#if defined(__riscv)
    __asm__ __volatile__("fence iorw, iorw" ::: "memory");
#elif defined(__arm__) || defined(__aarch64__)
    __asm__ __volatile__("dsb sy" ::: "memory");
#elif defined(__or1k__)
    __asm__ __volatile__("l.msync" ::: "memory");
#else
#error "lzw_hooks.h is for RISC-V, Arm and OpenRISC"
#endif
}

/* Writes one line back if it is dirty, and drops it from the cache. */
static inline void lzw_evict_line(uintptr_t line) {
#if defined(__riscv)
    /* cbo.flush, spelled so that an assembler without Zicbom takes it. */
    __asm__ __volatile__(".insn i 0x0f, 2, x0, %0, 2" ::"r"(line) : "memory");
#elif defined(__aarch64__)
    __asm__ __volatile__("dc civac, %0" ::"r"(line) : "memory");
#elif defined(__or1k__)
    __asm__ __volatile__("l.mtspr r0, %0, 0x1802" ::"r"(line) : "memory"); /* DCBFR */
#elif defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
    *(volatile uint32_t *)0xe000ef70u = line; /* DCCIMVAC, in the system control block */
#else
    __asm__ __volatile__("mcr p15, 0, %0, c7, c14, 1" ::"r"(line) : "memory"); /* DCCIMVAC */
#endif
}

static inline void lzw_each_block(const void *start, size_t size, uintptr_t step, void (*evict)(uintptr_t)) {
    const uintptr_t mask = ~(step - 1);
    const uintptr_t last = ((uintptr_t)start + (size - 1)) & mask;
    uintptr_t line = (uintptr_t)start & mask;
    if (size == 0) return;
    lzw_barrier(NULL);
    for (; line != last; line += step) evict(line);
    evict(last);
    lzw_barrier(NULL);
}

static inline void lzw_each_line(const void *start, size_t size, void (*evict)(uintptr_t)) {
    lzw_each_block(start, size, LZW_CACHE_LINE, evict);
}

#ifdef LZW_PL310_BASE
static inline void lzw_evict_outer_line(uintptr_t line) {
    *(volatile uint32_t *)(LZW_PL310_BASE + 0x7f0u) = line; /* clean and invalidate by address */
    *(volatile uint32_t *)(LZW_PL310_BASE + 0x730u) = 0;    /* cache sync */
}
#endif

#ifdef LZW_VEXRISCV
/* VexRiscv has an instruction of its own, which empties the whole cache. */
static inline void lzw_empty_cache(void) { __asm__ __volatile__(".word 0x500f" ::: "memory"); }
#endif

/* Drops a range from the CPU's own data cache, after writing back what is dirty. */
static inline void lzw_evict_inner(const void *start, size_t size) {
#if defined(LZW_NO_DATA_CACHE)
    (void)start, (void)size;
#elif defined(LZW_VEXRISCV)
    (void)start, (void)size;
    lzw_empty_cache();
#else
    lzw_each_line(start, size, lzw_evict_line);
#endif
}

#ifdef LZW_LITEX_L2_BYTES
/* LiteX's L2 is direct-mapped, and has no commands. Reading two lines of one set writes back what the
 * set held, and leaves it a line that has just come from SDRAM. */
static inline void lzw_evict_litex_set(uintptr_t address) {
    const uintptr_t line = LZW_LITEX_L2_BASE + address % LZW_LITEX_L2_BYTES;
#if !defined(LZW_VEXRISCV) && !defined(LZW_NO_DATA_CACHE)
    lzw_evict_line(line);
    lzw_evict_line(line + LZW_LITEX_L2_BYTES);
#endif
    (void)*(volatile uint32_t *)line;
    (void)*(volatile uint32_t *)(line + LZW_LITEX_L2_BYTES);
}

static inline void lzw_evict_litex_l2(const void *start, size_t size) {
    uintptr_t step = LZW_LITEX_L2_LINE;
#if defined(LZW_VEXRISCV) && !defined(LZW_NO_DATA_CACHE)
    /* VexRiscv loads a whole line of its own for each read, which covers the L2's shorter ones. */
    if (step < LZW_CACHE_LINE) step = LZW_CACHE_LINE;
    lzw_empty_cache();
#endif
    lzw_each_block(start, size < LZW_LITEX_L2_BYTES ? size : LZW_LITEX_L2_BYTES, step, lzw_evict_litex_set);
}
#endif

static inline void lzw_flush(void *context, const void *start, size_t size) {
    (void)context, (void)start, (void)size;
    /* VexRiscv's cache writes through, so memory is already up to date. */
#ifndef LZW_VEXRISCV
    lzw_evict_inner(start, size);
#endif
#ifdef LZW_PL310_BASE
    lzw_each_line(start, size, lzw_evict_outer_line);
#endif
#ifdef LZW_LITEX_L2_BYTES
    lzw_evict_litex_l2(start, size);
#endif
}

/* The driver flushed these lines before the job, so none is dirty, and evicting them writes nothing.
 * The outer cache goes first, or the inner one could load stale lines from it again. */
static inline void lzw_invalidate(void *context, void *start, size_t size) {
    (void)context;
#ifdef LZW_PL310_BASE
    lzw_each_line(start, size, lzw_evict_outer_line);
#endif
#ifdef LZW_LITEX_L2_BYTES
    lzw_evict_litex_l2(start, size);
#endif
    lzw_evict_inner(start, size);
}

#endif
