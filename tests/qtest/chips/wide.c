/*
 * A wide access is a bus cycle for each byte. These tests need a real CPU,
 * because qtest splits its own accesses where a device's ports end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define RESULTS 0x5000

#define WORD(x) ((x) % 256), ((x) / 256)
#define MOV_DX(port) 0xba, WORD(port)
#define OUTB(port, value) MOV_DX(port), 0xb0, (value), 0xee
#define OUTW(port, value) MOV_DX(port), 0xb8, WORD(value), 0xef
#define INL_TO(slot, port) \
    MOV_DX(port), 0x66, 0xed, 0x66, 0xa3, WORD(RESULTS + 4 * (slot))
#define DONE 0xc6, 0x06, WORD(RESULTS - 1), 1

static uint32_t result(SioMachine *m, int slot)
{
    wait_for_byte(m, RESULTS - 1, 1);
    return qtest_readl(m->qts, RESULTS + 4 * slot);
}

static void test_wide_accesses(SioMachine *m)
{
    /* clang-format off */
    static const uint8_t code[] = {
        /* Index and data in one write: the runtime block goes to 800h. */
        OUTB(0x2e, 0x55), OUTW(0x2e, 0x8030), INL_TO(0, 0x2f),
        /* From an odd port, and past the end of a block. */
        OUTW(0x805, 0x1234), INL_TO(1, 0x805), INL_TO(2, 0x80f),
        /* From the floppy controller's last port into a UART's first. */
        OUTB(0x3fb, 0x80), OUTW(0x3f8, 0x5678), INL_TO(3, 0x3f7),
        /* DOR and TDR in one write, and read back with the MSR. */
        OUTW(0x3f2, 0x010c), INL_TO(4, 0x3f2),
        /* A write, too, goes on from the CCR into the UART's divisor. */
        OUTW(0x3f7, 0x9a00), INL_TO(5, 0x3f8),
        DONE,
    };
    /* clang-format on */

    start_with_code(m, code, sizeof(code));
    g_assert_cmphex(result(m, 0), ==, 0xffffff80);
    g_assert_cmphex(result(m, 1), ==, 0x00001234);
    g_assert_cmphex(result(m, 2), ==, 0xffffff00);
    g_assert_cmphex(result(m, 3), ==, 0x01567800);
    g_assert_cmphex(result(m, 4) & 0xffffff, ==, 0x80010c);
    g_assert_cmphex(result(m, 5) & 0xffff, ==, 0x569a);
}

void add_wide_tests(void)
{
    sio_test_add("bus/wide-accesses", SIO_LPC47N227, test_wide_accesses);
}
