/*
 * What the tests of the chips, their configuration and the board share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"
#include "qapi/error.h"
#include "qemu/bswap.h"

#define ROM_BYTES 0x10000
#define FW_CFG_SELECT 0x510
#define FW_CFG_DATA 0x511
#define FW_CFG_DIRECTORY 0x19

void check_text(const char *file, int line, char *text, const char *part,
                bool wanted)
{
    if (!!strstr(text, part) != wanted) {
        g_error("%s:%d: '%s' is %s:\n%s", file, line, part,
                wanted ? "missing from" : "in", text);
    }
    g_free(text);
}

uint8_t disk_byte(size_t offset)
{
    return offset * 7 + offset / 251;
}

const char *make_disk(SioMachine *m, const char *name, size_t size)
{
    const char *path = sio_machine_file(m, name);
    g_autofree uint8_t *data = g_malloc(size);

    for (size_t i = 0; i < size; i++) {
        data[i] = disk_byte(i);
    }
    g_assert_true(g_file_set_contents(path, (char *)data, (gssize)size, NULL));
    return path;
}

void start_with_disk(SioMachine *m, const char *props)
{
    sio_machine_start(m, props, "-drive if=floppy,format=raw,file=%s",
                      make_disk(m, "a.img", DISK_144));
}

void start_with_code(SioMachine *m, const uint8_t *code, size_t size)
{
    static const uint8_t halt[] = { 0xf4, 0xeb, 0xfd };
    static const uint8_t jump_to_start[] = { 0xe9, 0x0d, 0x00 };
    const char *path = sio_machine_file(m, "rom");
    g_autofree char *rom = g_malloc0(ROM_BYTES);

    memcpy(rom, code, size);
    memcpy(rom + size, halt, sizeof(halt));
    memcpy(rom + ROM_BYTES - 16, jump_to_start, sizeof(jump_to_start));
    g_assert_true(g_file_set_contents(path, rom, ROM_BYTES, NULL));
    sio_machine_start(m, "", "-accel tcg -bios %s", path);
}

void wait_for_byte(SioMachine *m, uint32_t address, uint8_t value)
{
    while (qtest_readb(m->qts, address) != value) {
        g_usleep(1000);
    }
}

void assert_reads_disk(SioFd *fd)
{
    uint8_t sector[512];

    sio_fd_expect(sio_fd_dma_in(fd, sector, sizeof(sector),
                                "46 %02X 00 00 01 02 09 1B FF", fd->unit),
                  "0%u 00 00 00 00 02 02", fd->unit);
    for (size_t i = 0; i < sizeof(sector); i++) {
        g_assert_cmphex(sector[i], ==, disk_byte(i));
    }
}

static bool keeps(SioMachine *m, uint16_t port, uint8_t value)
{
    uint8_t old = sio_inb(m, port);
    bool kept;

    sio_outb(m, port, value);
    kept = sio_inb(m, port) == value;
    sio_outb(m, port, old);
    return kept;
}

bool fdc_at(SioMachine *m, uint16_t base)
{
    return keeps(m, base + SIO_FD_DOR, 0x08);
}

bool uart_at(SioMachine *m, uint16_t base)
{
    return keeps(m, base + 7, 0x5a);
}

bool lpt_at(SioMachine *m, uint16_t base)
{
    return keeps(m, base, 0x5a);
}

void uart_interrupt(SioMachine *m, uint16_t base, bool on)
{
    sio_outb(m, base + 1, 0x00);
    sio_outb(m, base + 4, on ? 0x08 : 0x00);
    sio_outb(m, base + 1, on ? 0x02 : 0x00);
}

void lpt_interrupt(SioMachine *m, uint16_t base)
{
    sio_outb(m, base + 2, 0x1c);
    irq_edges(m);
    sio_outb(m, base, 'x');
    sio_outb(m, base + 2, 0x1d);
    sio_outb(m, base + 2, 0x1c);
    sio_clock_step(m, 1000000);
    sio_outb(m, base + 2, 0x0c);
}

static unsigned irq_set(SioMachine *m, bool (*test)(SioMachine *, unsigned))
{
    /* The others are the timer, keyboard, cascade, clock and mouse. */
    static const uint8_t irqs[] = { 3, 4, 5, 6, 7, 9, 10, 11, 14, 15 };
    unsigned set = 0;

    for (size_t i = 0; i < sizeof(irqs); i++) {
        set |= (unsigned)test(m, irqs[i]) << irqs[i];
    }
    return set;
}

unsigned irq_levels(SioMachine *m)
{
    return irq_set(m, sio_irq_level);
}

unsigned irq_edges(SioMachine *m)
{
    return irq_set(m, sio_irq_take);
}

void assert_property(SioMachine *m, const char *path, const char *property,
                     const char *key, const char *json)
{
    QObject *whole = sio_qom_get(m, path, property);
    QObject *value = key ? qdict_get(qobject_to(QDict, whole), key) : whole;
    QObject *expected = qobject_from_json(json, &error_abort);

    g_assert_nonnull(value);
    if (!qobject_is_equal(value, expected)) {
        g_error("%s is %s, not %s", property, qobject_to_json(value)->str,
                json);
    }
    qobject_unref(whole);
    qobject_unref(expected);
}

uint8_t cmos_read(SioMachine *m, uint8_t index)
{
    sio_outb(m, 0x70, index);
    return sio_inb(m, 0x71);
}

static void firmware_read(SioMachine *m, uint8_t *buf, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        buf[i] = sio_inb(m, FW_CFG_DATA);
    }
}

/* Through the device's DMA interface, since the tables are large. */
static GBytes *firmware_item(SioMachine *m, uint16_t key, uint32_t size)
{
    const uint32_t request = 0x1000;
    const uint32_t buffer = 0x100000;
    const uint32_t select_and_read = 0x0a;
    uint8_t *data = g_malloc(size);

    qtest_writel(m->qts, request, bswap32(key << 16 | select_and_read));
    qtest_writel(m->qts, request + 4, bswap32(size));
    qtest_writeq(m->qts, request + 8, bswap64(buffer));
    qtest_outl(m->qts, 0x518, bswap32(request));
    qtest_bufread(m->qts, buffer, data, size);
    return g_bytes_new_take(data, size);
}

GBytes *firmware_file(SioMachine *m, const char *name)
{
    uint8_t count[4];
    g_autoptr(GBytes) directory = NULL;
    const uint8_t *entry;

    qtest_outw(m->qts, FW_CFG_SELECT, FW_CFG_DIRECTORY);
    firmware_read(m, count, sizeof(count));
    directory = firmware_item(m, FW_CFG_DIRECTORY, 4 + 64 * ldl_be_p(count));
    entry = (const uint8_t *)g_bytes_get_data(directory, NULL) + 4;
    for (int i = 0; i < ldl_be_p(count); i++, entry += 64) {
        if (strcmp((const char *)entry + 8, name) == 0) {
            return firmware_item(m, lduw_be_p(entry + 4), ldl_be_p(entry));
        }
    }
    g_assert_not_reached();
}
