/*
 * Ports, far pointers and the caller's registers, in real mode.
 *
 * The C code runs with interrupts disabled, except where it waits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef X86_H
#define X86_H

#include <stdbool.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

typedef struct FarPointer {
    uint16_t offset;
    uint16_t segment;
} FarPointer;

typedef union Register {
    uint32_t whole;
    uint16_t word;
    struct {
        uint8_t low, high;
    };
} Register;

/* The caller's registers, as call_c in entry.S saves and restores them. */
typedef struct Registers {
    Register di, si, bp, unused, b, d, c, a;
    uint16_t gs, fs, padding, es;
    uint32_t sp;
    uint16_t ss;
} Registers;

static inline uint8_t inb(uint16_t port)
{
    uint8_t value;

    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static inline void outb(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

/* The byte that lies @index past @pointer. Offsets wrap, as on an 8086. */
static inline volatile __seg_fs uint8_t *far_byte(FarPointer pointer,
                                                  unsigned index)
{
    __asm__ volatile("movw %0, %%fs" : : "r"(pointer.segment) : "memory");
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): an offset in FS */
    return (volatile __seg_fs uint8_t *)((pointer.offset + index) & 0xffff);
}

/* The ROM's own copy of a function, a variable or a constant. */
static inline FarPointer in_rom(const void *object)
{
    uint16_t segment;

    __asm__("movw %%cs, %0" : "=r"(segment));
    return (FarPointer){ (uintptr_t)object, segment };
}

static inline uint32_t linear_address(FarPointer pointer)
{
    return ((uint32_t)pointer.segment << 4) + pointer.offset;
}

/* The caller's stack holds its DS, and then IP, CS and the flags. */
static inline void set_caller_carry(const Registers *regs, bool carry)
{
    volatile __seg_fs uint8_t *flags =
        far_byte((FarPointer){ regs->sp, regs->ss }, 6);

    *flags = (*flags & ~1) | carry;
}

static inline void take_pending_interrupts(void)
{
    __asm__ volatile("sti; nop; cli" : : : "memory");
}

static inline void halt_until_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

#endif
