/*
 * Reads the guest's program counter in the middle of a port access.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <unwind.h>
#include "hw/core/cpu.h"
#define SIO_COMPAT_TCG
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

#define X86_PAGE_SIZE 4096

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

/* What TCG keeps for each instruction. The first word is its address. */
typedef struct TcgUnwindData {
    bool found;
    uint64_t words[8]; /* more than any target has */
} TcgUnwindData;

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *frame,
                                       void *opaque)
{
    TcgUnwindData *data = opaque;

    data->found =
        cpu_unwind_state_data(current_cpu, _Unwind_GetIP(frame), data->words);
    return data->found ? _URC_END_OF_STACK : _URC_NO_REASON;
}

/*
 * TCG updates the program counter only between blocks of instructions. It can
 * tell the instruction from a return address into the translated code, but the
 * helpers for IN and OUT do not pass that on. So we find it on the host's
 * stack. All the instructions of a block start in one page, and TCG records
 * their offsets in it.
 */
static SioInstruction tcg_instruction(uint64_t block_pc)
{
    TcgUnwindData data = { 0 };

    _Unwind_Backtrace(visit_frame, &data);
    return (SioInstruction){
        .known = data.found,
        .exact = true,
        .address = QEMU_ALIGN_DOWN(block_pc, X86_PAGE_SIZE) +
                   data.words[0] % X86_PAGE_SIZE,
    };
}

static bool accelerator_is_tcg(void)
{
    return g_str_equal(current_accel_name(), "tcg");
}

SioInstruction sio_guest_instruction(void)
{
    uint64_t pc;

    if (!current_cpu || !program_counter(current_cpu, &pc)) {
        return (SioInstruction){ .known = false };
    }
    /* KVM has moved past the instruction already if it had to emulate it. */
    return accelerator_is_tcg() ?
               tcg_instruction(pc) :
               (SioInstruction){ .known = true, .address = pc };
}

void sio_guest_allow_exact_pause(void)
{
    if (accelerator_is_tcg()) {
        sio_tcg_one_insn_per_tb();
    }
}
