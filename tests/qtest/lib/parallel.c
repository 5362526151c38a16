/*
 * A driver for the parallel port, and the host's side of IEEE 1284.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "config.h"
#include "parallel.h"

#define POLL_NS 1000
#define POLLS 1000

#define ECR_QUIET (SIO_ECR_ERROR_MASK | SIO_ECR_SERVICE)

/* PC87334 Table 2-10; FDC37C669 Tables 48 and 51. */
static const struct {
    uint8_t ptr;
    uint8_t pcr;
    uint8_t cr01;
    uint8_t cr04;
} mode_bits[] = {
    [SIO_LPT_PRINTER] = { .cr01 = 0x08 },
    [SIO_LPT_BIDIRECTIONAL] = { .ptr = 0x80 },
    [SIO_LPT_EPP_1_7] = { .pcr = 0x01, .cr04 = 0x41 },
    [SIO_LPT_EPP_1_9] = { .pcr = 0x03, .cr04 = 0x01 },
    [SIO_LPT_ECP] = { .pcr = 0x04, .cr04 = 0x02 },
    [SIO_LPT_ECP_EPP] = { .cr04 = 0x03 },
};

void sio_lpt_configure(SioLpt lpt, SioLptMode mode)
{
    SioMachine *m = lpt.m;

    if (m->chip == SIO_PC87334) {
        g_assert_cmpint(mode, !=, SIO_LPT_ECP_EPP);
        sio_config_update(m, SIO_PTR, 0x80, mode_bits[mode].ptr);
        sio_config_update(m, SIO_PCR, 0x07, mode_bits[mode].pcr);
    } else {
        sio_config_update(m, 0x04, 0x43, mode_bits[mode].cr04);
        sio_config_update(m, 0x01, 0x08, mode_bits[mode].cr01);
    }
    if (mode >= SIO_LPT_ECP && m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_PMC, 0x08, 0x08);
    } else if (mode >= SIO_LPT_ECP) {
        sio_config_update(m, 0x26, 0x0f, SIO_LPT_DMA);
    }
}

SioLpt sio_lpt_open(SioMachine *m, SioLptMode mode)
{
    SioLpt lpt = { m, SIO_LPT_BASE };
    bool epp = mode == SIO_LPT_EPP_1_7 || mode == SIO_LPT_EPP_1_9 ||
               mode == SIO_LPT_ECP_EPP;

    sio_lpt_out(lpt, SIO_LPT_CONTROL,
                SIO_LPT_NINIT | (epp ? 0 : SIO_LPT_SELECTIN));
    sio_lpt_configure(lpt, mode);
    return lpt;
}

void sio_lpt_update_control(SioLpt lpt, uint8_t mask, uint8_t value)
{
    uint8_t control = sio_lpt_in(lpt, SIO_LPT_CONTROL);

    if (lpt.m->chip == SIO_PC87334 && sio_lpt_in(lpt, SIO_LPT_ECR) == 0xff) {
        control &= ~SIO_LPT_REVERSE;
    }
    sio_lpt_out(lpt, SIO_LPT_CONTROL, (control & ~mask) | value);
}

void sio_lpt_wait(SioLpt lpt, unsigned reg, uint8_t mask, uint8_t value)
{
    uint8_t seen = sio_lpt_in(lpt, reg) & mask;

    for (int i = 0; seen != value && i < POLLS; i++) {
        sio_clock_step(lpt.m, POLL_NS);
        seen = sio_lpt_in(lpt, reg) & mask;
    }
    g_assert_cmphex(seen, ==, value);
}

static void wait_status(SioLpt lpt, uint8_t mask, uint8_t value)
{
    sio_lpt_wait(lpt, SIO_LPT_STATUS, mask, value);
}

void sio_lpt_strobe(SioLpt lpt, uint8_t byte)
{
    sio_lpt_out(lpt, SIO_LPT_DATA, byte);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, SIO_LPT_STROBE);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
}

void sio_lpt_print(SioLpt lpt, const void *data, size_t size)
{
    const uint8_t ready = SIO_LPT_NBUSY | SIO_LPT_NACK;

    wait_status(lpt, ready, ready);
    for (size_t i = 0; i < size; i++) {
        sio_lpt_strobe(lpt, ((const uint8_t *)data)[i]);
        wait_status(lpt, ready, ready);
    }
}

bool sio_lpt_negotiate(SioLpt lpt, uint8_t request)
{
    const uint8_t answer = SIO_LPT_PAPER_END | SIO_LPT_SELECT | SIO_LPT_NERROR;
    bool xflag;

    sio_lpt_out(lpt, SIO_LPT_DATA, request);
    sio_lpt_update_control(lpt, SIO_LPT_SELECTIN | SIO_LPT_AUTOFD,
                           SIO_LPT_AUTOFD);
    wait_status(lpt, answer | SIO_LPT_NACK, answer);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, SIO_LPT_STROBE);
    sio_lpt_update_control(lpt, SIO_LPT_STROBE | SIO_LPT_AUTOFD, 0);
    wait_status(lpt, SIO_LPT_NACK, SIO_LPT_NACK);

    /* Nibble mode alone is accepted with a low flag. */
    xflag = sio_lpt_in(lpt, SIO_LPT_STATUS) & SIO_LPT_SELECT;
    if (xflag && (request & SIO_1284_ECP)) {
        sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, SIO_LPT_AUTOFD);
        wait_status(lpt, SIO_LPT_PAPER_END, SIO_LPT_PAPER_END);
        sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, 0);
    }
    return xflag == (request != SIO_1284_NIBBLE);
}

void sio_lpt_terminate(SioLpt lpt)
{
    sio_lpt_update_control(lpt,
                           SIO_LPT_SELECTIN | SIO_LPT_AUTOFD | SIO_LPT_REVERSE,
                           SIO_LPT_SELECTIN);
    wait_status(lpt, SIO_LPT_NACK, 0);
    sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, SIO_LPT_AUTOFD);
    wait_status(lpt, SIO_LPT_NACK, SIO_LPT_NACK);
    sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, 0);
}

/* One handshake of nibble or byte mode, which reads @reg in the middle. */
static uint8_t reverse_cycle(SioLpt lpt, unsigned reg, uint8_t direction)
{
    const uint8_t mask = SIO_LPT_AUTOFD | SIO_LPT_REVERSE;
    uint8_t value;

    sio_lpt_update_control(lpt, mask, direction | SIO_LPT_AUTOFD);
    wait_status(lpt, SIO_LPT_NACK, 0);
    value = sio_lpt_in(lpt, reg);
    sio_lpt_update_control(lpt, mask, direction);
    wait_status(lpt, SIO_LPT_NACK, SIO_LPT_NACK);
    return value;
}

static uint8_t read_in_nibbles(SioLpt lpt)
{
    uint8_t byte = 0;

    for (int shift = 0; shift < 8; shift += 4) {
        uint8_t status = reverse_cycle(lpt, SIO_LPT_STATUS, 0);

        byte |= ((status >> 3 & 7) | (status & SIO_LPT_NBUSY ? 0 : 8)) << shift;
    }
    return byte;
}

static uint8_t read_whole_byte(SioLpt lpt)
{
    const uint8_t mask = SIO_LPT_STROBE | SIO_LPT_REVERSE;
    uint8_t byte = reverse_cycle(lpt, SIO_LPT_DATA, SIO_LPT_REVERSE);

    sio_lpt_update_control(lpt, mask, mask);
    sio_lpt_update_control(lpt, mask, SIO_LPT_REVERSE);
    return byte;
}

static size_t read_while_available(SioLpt lpt, uint8_t *data, size_t size,
                                   uint8_t (*read_one)(SioLpt lpt))
{
    size_t done = 0;

    while (done < size && !(sio_lpt_in(lpt, SIO_LPT_STATUS) & SIO_LPT_NERROR)) {
        data[done++] = read_one(lpt);
    }
    return done;
}

size_t sio_lpt_read_nibbles(SioLpt lpt, void *data, size_t size)
{
    return read_while_available(lpt, data, size, read_in_nibbles);
}

size_t sio_lpt_read_bytes(SioLpt lpt, void *data, size_t size)
{
    return read_while_available(lpt, data, size, read_whole_byte);
}

void sio_lpt_set_ecr_mode(SioLpt lpt, uint8_t mode)
{
    sio_lpt_out(lpt, SIO_LPT_ECR, SIO_ECR_PS2 | ECR_QUIET);
    sio_lpt_out(lpt, SIO_LPT_ECR, mode | ECR_QUIET);
}

void sio_lpt_ecp_turn(SioLpt lpt, bool reverse)
{
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    if (reverse) {
        sio_lpt_update_control(lpt, SIO_LPT_REVERSE, SIO_LPT_REVERSE);
        sio_lpt_update_control(lpt, SIO_LPT_NINIT, 0);
        wait_status(lpt, SIO_LPT_PAPER_END, 0);
    } else {
        sio_lpt_update_control(lpt, SIO_LPT_NINIT, SIO_LPT_NINIT);
        wait_status(lpt, SIO_LPT_PAPER_END, SIO_LPT_PAPER_END);
        sio_lpt_update_control(lpt, SIO_LPT_REVERSE, 0);
    }
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
}

void sio_lpt_fifo_write(SioLpt lpt, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        sio_lpt_wait(lpt, SIO_LPT_ECR, SIO_ECR_FULL, 0);
        sio_lpt_out(lpt, SIO_LPT_FIFO, ((const uint8_t *)data)[i]);
    }
    sio_lpt_wait(lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, SIO_ECR_EMPTY);
}

void sio_lpt_fifo_read(SioLpt lpt, void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        sio_lpt_wait(lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, 0);
        ((uint8_t *)data)[i] = sio_lpt_in(lpt, SIO_LPT_FIFO);
    }
}

void sio_lpt_start_dma(SioLpt lpt)
{
    uint8_t ecr = sio_lpt_in(lpt, SIO_LPT_ECR) | SIO_ECR_DMA;

    sio_lpt_out(lpt, SIO_LPT_ECR, ecr);
    sio_lpt_out(lpt, SIO_LPT_ECR, ecr & ~SIO_ECR_SERVICE);
}
