/*
 * Saving and loading the printer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/vmstate-names.h"
#include "printer.h"

static int printer_post_load(void *opaque, int version_id)
{
    SioPrinter *p = opaque;

    if (p->phase < PRINTER_PHASES && p->pending_count <= SIO_ECP_MAX_RUN &&
        p->run_length <= SIO_ECP_MAX_RUN && p->id_sent <= p->id->len &&
        p->input_used <= PRINTER_INPUT_SIZE) {
        return 0;
    }
    /* The monitor can resume a machine after a failed loadvm. */
    p->phase = PRINTER_READY;
    p->pending_count = 0;
    p->run_length = 0;
    p->id_sent = 0;
    p->input_used = 0;
    return -EINVAL;
}

/* Was the host last told that there is nothing to read, although there is? */
static bool printer_has_unannounced_data(const SioPrinter *p)
{
    return p->phase == PRINTER_HOST_BUSY && p->input_used &&
           (p->status_shown & SIO_PIN_NERROR);
}

static bool status_shown_needed(void *opaque)
{
    const SioPrinter *p = opaque;

    return (p->faults.count && sio_printer_strobe_in_grace(p)) ||
           printer_has_unannounced_data(p);
}

static const VMStateDescription status_shown_vmstate = {
    .name = TYPE_SIO_PRINTER "/status-shown",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = status_shown_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(status_shown, SioPrinter),
            VMSTATE_INT64(fault_grace_end_ns, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
};

static bool ecp_byte_needed(void *opaque)
{
    const SioPrinter *p = opaque;

    return p->phase == PRINTER_ECP_STROBED;
}

/* Without this, a state in that phase has had its byte printed already. */
static const VMStateDescription ecp_byte_vmstate = {
    .name = TYPE_SIO_PRINTER "/ecp-byte",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = ecp_byte_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(ecp_byte_answered, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *printer_subsections[] = {
    &ecp_byte_vmstate,
    &status_shown_vmstate,
    NULL,
};

const VMStateDescription sio_printer_vmstate = {
    .name = TYPE_SIO_PRINTER,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = printer_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioPrinter),
            VMSTATE_SIO_FAULTS(faults, SioPrinter),
            VMSTATE_SIO_OUTPUT(output, SioPrinter),
            VMSTATE_SIO_PIN_TIMER(timer, SioPrinter),
            VMSTATE_UINT8(phase, SioPrinter),
            VMSTATE_SIO_BOOL_AS("ack_unseen", ack_pulse_unread, SioPrinter),
            VMSTATE_SIO_UINT8_AS("held_byte", pending_byte, SioPrinter),
            VMSTATE_SIO_UINT8_AS("held_count", pending_count, SioPrinter),
            VMSTATE_UINT8(request, SioPrinter),
            VMSTATE_UINT8(run_length, SioPrinter),
            VMSTATE_SIO_UINT8_AS("offered", reverse_byte, SioPrinter),
            VMSTATE_SIO_BOOL_AS("offered_count", reverse_byte_is_count,
                                SioPrinter),
            VMSTATE_BOOL(high_nibble, SioPrinter),
            VMSTATE_UINT16(id_sent, SioPrinter),
            VMSTATE_UINT16(input_used, SioPrinter),
            VMSTATE_BUFFER(input, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = printer_subsections,
};
