/*
 * How the UARTs of the three Super I/Os differ.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

const SioUartVariant sio_uart_pc87334 = {
    /* Undefined (6.3). We let the 16-bit counter wrap. */
    .zero_divisor = 0x10000,
    /* 10.3.5 allows 8 to 24 to the start bit, and 16 to 24 to THRE. */
    .start_ticks = 16,
    .lsr_writable = true, /* 6.4: "for factory testing" */
    /* 2.5.1 and 2.5.6: power-down stops only the clock. */
    .unpowered_registers = true,
    .unpowered_irq = true,
    .unpowered_modem_pins = true,
    .infrared_fixes_modem_inputs = true, /* Table 1-2 */
    .sections = {
        .out2 = "6.8",
        .transmitter_full = "6.4",
        .fifo_control = "6.5",
        .lsr_write = "6.4",
        .zero_divisor = "6.3",
    },
};

const SioUartVariant sio_uart_fdc37c669 = {
    .zero_divisor = 3,        /* Programmable Baud Rate Generator */
    .start_ticks = 1,         /* TX and RX FIFO Operation: "as soon as" */
    .delays_single_byte_thre = true, /* FIFO Interrupt Mode Operation */
    .irq_in_loopback = true,  /* Modem Control Register */
    /* It still decodes its ports (Table 49, note). We let them work too. */
    .unpowered_registers = true,
    .unpowered_ring = true, /* the notes to Description of Pin Functions */
    .tx_waits_for_rx = true, /* Infrared Interface */
    .turnaround_bits = 40,
    .sections = {
        .out2 = "Modem Control Register",
        .transmitter_full = "TX and RX FIFO Operation",
        .fifo_control = "FIFO Control Register",
        .infrared_rate = "Infrared Interface",
    },
};

/* What a powered-down UART answers is not stated. Ours lets the bus float. */
const SioUartVariant sio_uart_lpc47n227 = {
    .zero_divisor = 3,
    .start_ticks = 1,
    .delays_single_byte_thre = true,
    .irq_in_loopback = true,
    .tx_waits_for_rx = true, /* IR Half Duplex Turnaround Delay Time */
    .sections = {
        .out2 = "Modem Control Register",
        .transmitter_full = "TX and RX FIFO Operation",
        .fifo_control = "FIFO Control Register",
        .infrared_rate = "IrDA SIR/FIR and ASKIR",
    },
};
