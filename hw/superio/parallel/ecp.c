/*
 * The ECP registers, and the rules for using them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"
#include "trace.h"

#define ECR_FLAGS (R_ECR_FULL_MASK | R_ECR_EMPTY_MASK)

const char *sio_ecr_mode_name(EcrMode mode)
{
    static const char *const names[] = {
        [ECR_STANDARD] = "000 (standard)", [ECR_PS2] = "001 (PS/2)",
        [ECR_FIFO] = "010 (FIFO)",         [ECR_ECP] = "011 (ECP)",
        [ECR_EPP] = "100 (EPP)",           [ECR_RESERVED] = "101 (reserved)",
        [ECR_TEST] = "110 (test)",         [ECR_CONFIG] = "111 (configuration)",
    };

    return names[mode];
}

static const char *mode_name(const SioParallel *s)
{
    return sio_ecr_mode_name(ecr_mode(s));
}

static bool sending(const SioParallel *s)
{
    return ecr_mode(s) == ECR_FIFO ||
           (ecr_mode(s) == ECR_ECP && !parallel_reversed(s));
}

static bool receiving(const SioParallel *s)
{
    return ecr_mode(s) == ECR_ECP && parallel_reversed(s);
}

static void fifo_write(SioParallel *s, uint8_t byte, bool command)
{
    if (!sending(s) && ecr_mode(s) != ECR_TEST) {
        parallel_misuse(s, ecp_registers,
                        "FIFO written in ECR mode %s%s; the byte is ignored",
                        mode_name(s), receiving(s) ? " in reverse" : "");
    } else if (!s->config.ecp_clocked) {
        sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                     "%02Xh written to the FIFO while the ECP has no clock; "
                     "the byte is lost",
                     byte);
    } else if (!fifo8_is_full(&s->fifo)) {
        sio_ecp_push(s, byte, command);
    } else if (ecr_mode(s) != ECR_TEST) {
        parallel_misuse(s, ecp_fifo,
                        "%02Xh written to a full FIFO; the byte is lost", byte);
    }
}

/*
 * An empty FIFO repeats its last byte. SMSC says so of test mode, and we do the
 * same in every mode and chip.
 */
static uint8_t fifo_read(SioParallel *s)
{
    if (!receiving(s) && ecr_mode(s) != ECR_TEST) {
        parallel_misuse(s, ecp_registers,
                        "FIFO read in ECR mode %s%s; it gives FFh",
                        mode_name(s), sending(s) ? " going forward" : "");
        return 0xff;
    }
    if (!s->config.ecp_clocked) {
        return 0xff;
    }
    if (!fifo8_is_empty(&s->fifo)) {
        return sio_ecp_pop(s);
    }
    if (ecr_mode(s) != ECR_TEST) {
        parallel_misuse(s, ecp_fifo,
                        "empty FIFO read; it repeats its last byte");
    }
    return s->last_read;
}

void sio_ecp_write_data(SioParallel *s, uint8_t byte)
{
    if (ecr_mode(s) <= ECR_PS2 || parallel_in_epp(s)) {
        s->data = byte;
    } else if (ecr_mode(s) == ECR_ECP) {
        fifo_write(s, byte, true);
    } else if (ecr_mode(s) == ECR_EPP && s->variant->ecr_has_epp_mode) {
        /*
         * SMSC leaves this undefined. Linux's ppa selects mode 100 on such a
         * port, and needs the data register to fall back to byte mode.
         */
        parallel_misuse(s, ecp_registers,
                        "data register written in ECR mode %s while CR04 does "
                        "not enable EPP, which is undefined; the byte is taken",
                        mode_name(s));
        s->data = byte;
    } else {
        parallel_misuse(s, ecp_registers,
                        "data register written in ECR mode %s; the byte is "
                        "ignored",
                        mode_name(s));
    }
}

uint8_t sio_ecp_filter_control(SioParallel *s, uint8_t control)
{
    if (!((s->control ^ control) & R_LPT_CONTROL_REVERSE_MASK) ||
        ecr_mode(s) == ECR_PS2 || parallel_in_epp(s)) {
        return control;
    }
    if (!ecr_forward_only(s)) {
        parallel_misuse(s, ecp_switching,
                        "direction changed in ECR mode %s, not in 001; any "
                        "cycle in progress is dropped",
                        mode_name(s));
        sio_ecp_abort_cycle(s);
    } else if (FIELD_EX8(control, LPT_CONTROL, REVERSE)) {
        parallel_misuse(s, ecp_switching,
                        "direction bit set in ECR mode %s, not in 001; the "
                        "port still drives the data pins",
                        mode_name(s));
        if (s->variant->ecr_clears_direction) {
            control &= ~R_LPT_CONTROL_REVERSE_MASK;
        }
    }
    return control;
}

/* Mode 100 is never reported, since drivers probe for EPP with it. */
static void check_new_mode(SioParallel *s, EcrMode mode)
{
    uint8_t handshake = R_LPT_CONTROL_STROBE_MASK |
                        (mode == ECR_ECP ? R_LPT_CONTROL_AUTOFD_MASK : 0);

    if (mode <= ECR_PS2 && sending(s) && !fifo8_is_empty(&s->fifo)) {
        parallel_misuse(s, ecp_switching,
                        "ECR mode %s left before the FIFO was empty; %u bytes "
                        "are lost",
                        mode_name(s), fifo8_num_used(&s->fifo));
    }
    if ((mode == ECR_FIFO || mode == ECR_ECP) && (s->control & handshake)) {
        parallel_misuse(s, ecp_entry,
                        "ECR mode %s entered with control %02Xh, where bits "
                        "%02Xh must be clear; they hold up the handshake",
                        sio_ecr_mode_name(mode), s->control, handshake);
    }
    if (mode == ECR_RESERVED) {
        parallel_misuse(s, ecp_registers,
                        "ECR mode %s selected; the port does nothing in it",
                        sio_ecr_mode_name(mode));
    }
}

static void change_mode(SioParallel *s, EcrMode mode)
{
    if (ecr_mode(s) > ECR_PS2 && mode > ECR_PS2) {
        bool refused = s->variant->ecr_blocks_direct_change;

        parallel_misuse(s, ecp_switching,
                        "ECR mode changed from %s to %s, not by way of 000 or "
                        "001; %s",
                        mode_name(s), sio_ecr_mode_name(mode),
                        refused ? "the old mode stays" :
                                  "the FIFO keeps its contents");
        if (refused) {
            return;
        }
    }
    check_new_mode(s, mode);
    trace_superio_parallel_ecr_mode(s->parent_obj.name, mode_name(s),
                                    sio_ecr_mode_name(mode));

    s->ecr = FIELD_DP8(s->ecr, ECR, MODE, mode);
    sio_ecp_abort_cycle(s);
    if (mode <= ECR_PS2) {
        sio_ecp_clear_fifo(s);
    }
    if (ecr_forward_only(s) && s->variant->ecr_clears_direction) {
        s->control &= ~R_LPT_CONTROL_REVERSE_MASK;
    }
}

static void write_ecr(SioParallel *s, uint8_t value)
{
    bool was_masked = FIELD_EX8(s->ecr, ECR, ERROR_MASK);

    sio_parallel_irq_ecr_written(s);
    if (FIELD_EX8(value, ECR, MODE) != ecr_mode(s)) {
        change_mode(s, FIELD_EX8(value, ECR, MODE));
    }
    s->ecr = FIELD_DP8(value & ~ECR_FLAGS, ECR, MODE, ecr_mode(s));
    if (was_masked) {
        sio_parallel_irq_check_error(s);
    }
}

static uint8_t read_ecr(SioParallel *s)
{
    if (!s->config.ecp_clocked) { /* PC87334 7.6.2 */
        return (s->ecr & ~R_ECR_SERVICE_MASK) | ECR_FLAGS;
    }
    return s->ecr | (fifo8_is_full(&s->fifo) ? R_ECR_FULL_MASK : 0) |
           (fifo8_is_empty(&s->fifo) ? R_ECR_EMPTY_MASK : 0);
}

static uint64_t ecp_read(void *opaque, hwaddr offset, unsigned size)
{
    SioParallel *s = parallel_of(opaque);
    bool config = ecr_mode(s) == ECR_CONFIG;
    uint8_t byte;

    if (!s->registers_respond) {
        return 0xff;
    }
    switch (offset + A_ECP_FIFO) {
    case A_ECP_FIFO:
        byte = config ? s->config.cnfga : fifo_read(s);
        sio_parallel_update(s);
        return byte;
    case A_CNFGB:
        byte = FIELD_DP8(s->config.cnfgb, CNFGB, IRQ_LEVEL, s->irq_output);
        return config ? byte : 0xff;
    default:
        return read_ecr(s);
    }
}

static void ecp_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    SioParallel *s = parallel_of(opaque);

    offset += A_ECP_FIFO;
    if (!s->on_connector &&
        !sio_parallel_disconnected_write(s, offset, value)) {
        return;
    }
    if (offset == A_ECR) {
        sio_misuse_remember_instruction(&s->parent_obj);
        write_ecr(s, value);
    } else if (offset == A_ECP_FIFO && ecr_mode(s) != ECR_CONFIG) {
        fifo_write(s, value, false);
    } else {
        parallel_misuse(s, ecp_registers,
                        "%s written; none of its bits can change",
                        offset == A_CNFGB ? "CNFGB" : "CNFGA");
    }
    sio_parallel_update(s);
}

const MemoryRegionOps sio_parallel_ecp_ops = {
    .read = ecp_read,
    .write = ecp_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};
