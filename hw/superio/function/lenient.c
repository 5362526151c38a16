/*
 * What the user is told about each mistake that lenient=on forgives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/lenient.h"
#include "qemu/error-report.h"

typedef struct MistakeText {
    const char *cause;  /* completes "the guest ..." */
    const char *remedy; /* completes "lenient=on ..." */
} MistakeText;

/* clang-format off */
static const MistakeText texts[SIO_MISTAKE__MAX] = {
    [SIO_MISTAKE_FDC_IN_RESET] = {
        "uses the controller while DOR bit 2 holds it in reset",
        "ends the reset" },
    [SIO_MISTAKE_FDC_DMAEN] = {
        "left DMAEN clear in the DOR, which disconnects the interrupt and DMA",
        "sets DMAEN" },
    [SIO_MISTAKE_FDC_DMA_MODE] = {
        "cleared DMAEN in the DOR to do without DMA, but left Specify's ND "
        "bit clear",
        "sets DMAEN and ND" },
    [SIO_MISTAKE_FDC_NON_DMA_MODE] = {
        "set up a DMA transfer after it chose non-DMA mode with Specify",
        "uses DMA" },
    [SIO_MISTAKE_FDC_DMA_DIRECTION] = {
        "set the DMA channel for the wrong direction",
        "turns the channel round" },
    [SIO_MISTAKE_FDC_MOTOR_OFF] = {
        "sent a command to a drive whose motor is off",
        "starts the motor" },
    [SIO_MISTAKE_FDC_OTHER_DRIVE] = {
        "sent a command to a drive that the DOR does not select",
        "selects that drive" },
    [SIO_MISTAKE_FDC_NO_DISK] = {
        "waits, with no timeout, for a command on a drive that has no disk",
        "ends the command with a missing address mark" },
    [SIO_MISTAKE_FDC_DATA_RATE] = {
        "has never set the data rate, and the disk needs another",
        "sets that rate" },
    [SIO_MISTAKE_FDC_ENCODING] = {
        "left the MFM bit clear in a command for an MFM disk",
        "sets the bit" },
    [SIO_MISTAKE_FDC_NO_SEEK] = {
        "asked for a cylinder without a seek to it",
        "moves the head there" },
    [SIO_MISTAKE_FDC_NO_RECALIBRATE] = {
        "sent no Recalibrate after a reset, so the head is on another "
        "cylinder than the controller believes",
        "moves the head to the cylinder that was asked for" },
    [SIO_MISTAKE_FDC_HEAD] = {
        "asked for a sector of side 1 with head 0 selected",
        "selects head 1" },
    [SIO_MISTAKE_FDC_PAST_TRACK] = {
        "set up a transfer that goes past the last sector of a track",
        "goes on with the next track" },
    [SIO_MISTAKE_FDC_NO_TERMINAL_COUNT] = {
        "let a transfer reach EOT with no terminal count, which is an error",
        "ends the command normally" },
    [SIO_MISTAKE_FDC_NO_SENSE_INTERRUPT] = {
        "did not send Sense Interrupt Status for all four drives after a reset",
        "drops the statuses that were left" },
    [SIO_MISTAKE_FDC_DRIVE_BUSY] = {
        "waits for a drive's busy bit in the MSR to clear, which takes a "
        "Sense Interrupt Status",
        "shows the bit clear" },

    [SIO_MISTAKE_UART_OUT2] = {
        "enabled interrupts but left OUT2 clear in the MCR, which disconnects "
        "them",
        "delivers them" },
    [SIO_MISTAKE_UART_LOOPBACK_IRQ] = {
        "enabled interrupts in loopback, where this chip disconnects them",
        "delivers them" },
    [SIO_MISTAKE_UART_WORD_LENGTH] = {
        "moves bytes that have more bits than the word length in the LCR",
        "passes all 8 bits" },
    [SIO_MISTAKE_UART_ZERO_DIVISOR] = {
        "uses the UART with a divisor of 0",
        "runs it at about 3500 baud" },
    [SIO_MISTAKE_UART_BREAK] = {
        "sends characters while LCR bit 6 holds the line in a break",
        "sends them" },
    [SIO_MISTAKE_UART_THR_FULL] = {
        "writes to the THR without waiting for THRE, which loses characters",
        "sends them faster than the baud rate" },
    [SIO_MISTAKE_UART_EMPTY_RBR] = {
        "read the RBR with the FIFO empty, which repeats the last character",
        "gives 0" },
    [SIO_MISTAKE_UART_FIFO_RESET] = {
        "set the FCR's reset bits with bit 0 clear, which disables them",
        "does the resets" },
    [SIO_MISTAKE_UART_LSR_WRITE] = {
        "wrote to the LSR, which changes the receiver's status",
        "ignores the write" },

    [SIO_MISTAKE_LPT_DIRECTION] = {
        "prints with control bit 5 set, which turns off the data pins",
        "clears that bit" },
    [SIO_MISTAKE_LPT_STATUS_BIT_0] = {
        "has a BIOS that may report status bit 0, which reads 1, as a timeout",
        "shows the BIOS a 0" },
};
/* clang-format on */

void sio_lenient_log_use(SioFunction *fn, SioMistake mistake)
{
    const MistakeText *text = &texts[mistake];

    if (qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        g_autofree char *line = g_strdup_printf("the guest %s; lenient=on %s",
                                                text->cause, text->remedy);

        sio_log_limited(fn, text->cause, line);
    }
}

void sio_lenient_warn_stuck(SioFunction *fn, SioMistake mistake)
{
    warn_report_once("%s: the guest %s. That fails on a real PC too. To run "
                     "software that was written for QEMU's own devices, add "
                     "lenient=on to the chip's options",
                     fn->name, texts[mistake].cause);
}
