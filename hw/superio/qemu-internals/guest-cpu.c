/*
 * Reads the guest's program counter in the middle of a port access.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/superio/compat.h"
#include "hw/superio/guest-cpu.h"
#include "qemu/accel.h"

#if defined(CONFIG_LINUX) && (defined(HOST_X86_64) || defined(HOST_I386))
#define HOST_CAN_RUN_KVM_X86
#include <linux/kvm.h>
#include <sys/ioctl.h>
#endif

/* A PC's firmware keeps its real-mode services in segment F000h. */
#define BIOS_SEGMENT_START 0xf0000
#define BIOS_SEGMENT_SIZE 0x10000

/*
 * cpu_synchronize_state() would make QEMU write the registers back, and that
 * loses the result of the IN that is in progress. So we only read them.
 */
static bool kvm_program_counter(CPUState *cpu, uint64_t *pc)
{
#ifdef HOST_CAN_RUN_KVM_X86
    struct kvm_sregs sregs;
    struct kvm_regs regs;

    if (ioctl(cpu->kvm_fd, KVM_GET_SREGS, &sregs) == 0 &&
        ioctl(cpu->kvm_fd, KVM_GET_REGS, &regs) == 0) {
        *pc = sregs.cs.base + regs.rip;
        return true;
    }
#endif
    return false;
}

static bool tcg_program_counter(CPUState *cpu, uint64_t *pc)
{
    *pc = cpu->cc->get_pc(cpu);
    return true;
}

static bool unknown_program_counter(CPUState *cpu, uint64_t *pc)
{
    return false;
}

/* The linear address of code that is near the instruction in progress. */
static bool program_counter(CPUState *cpu, uint64_t *pc)
{
    static bool (*read_pc)(CPUState *, uint64_t *);

    if (!read_pc) {
        const char *accel = current_accel_name();

        read_pc = g_str_equal(accel, "tcg") ? tcg_program_counter :
                  g_str_equal(accel, "KVM") ? kvm_program_counter :
                                              unknown_program_counter;
    }
    return read_pc(cpu, pc);
}

/* The answer is cached, so ask only once code has run in segment F000h. */
static bool firmware_is_seabios(void)
{
    static const char name[] = "SeaBIOS";
    static bool looked, found;

    if (!looked) {
        g_autofree uint8_t *segment = g_malloc(BIOS_SEGMENT_SIZE);

        address_space_read(&address_space_memory, BIOS_SEGMENT_START,
                           MEMTXATTRS_UNSPECIFIED, segment, BIOS_SEGMENT_SIZE);
        for (size_t i = 0; i + strlen(name) <= BIOS_SEGMENT_SIZE; i++) {
            found |= memcmp(segment + i, name, strlen(name)) == 0;
        }
        looked = true;
    }
    return found;
}

bool sio_guest_in_bios(void)
{
    uint64_t pc;

    return current_cpu && program_counter(current_cpu, &pc) &&
           pc - BIOS_SEGMENT_START < BIOS_SEGMENT_SIZE;
}

SioCaller sio_guest_caller(void)
{
    if (!current_cpu) {
        return SIO_CALLER_NO_CPU;
    }
    return sio_guest_in_bios() && firmware_is_seabios() ? SIO_CALLER_SEABIOS :
                                                          SIO_CALLER_OTHER;
}
