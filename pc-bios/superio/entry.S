/*
 * The ROM's header, and the entry points that cannot be written in C.
 *
 * The C code needs DS, ES and SS to name one segment, and more stack than a
 * caller can be trusted to have. So the ROM takes a page of upper memory from
 * the POST Memory Manager, and keeps its variables and stacks there. They have
 * the same offsets in that segment as their initial values have in the ROM.
 * In C code GS is 0, and FS is free for far pointers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#define PMM_SIGNATURE 0x4d4d5024 /* "$PMM" */
#define PMM_ENTRY 7
#define PMM_ALLOCATE 0
#define PMM_ANONYMOUS 0xffffffff
#define PMM_LOW_ALIGNED_PERMANENT 0x0d

#define BDA_CALIBRATED 0x43e
#define BDA_MOTOR_STATUS 0x43f
#define BDA_MOTOR_TICKS 0x440

    .code16
    .section .header, "ax"

    .word 0xaa55
    .globl rom_blocks
rom_blocks:
    .byte 0                 /* scripts/build-rom fills in the size */
    jmp post_entry

/* The chip fills in these two when it gives the ROM to the firmware. */
    .org 6
    .globl rom_checksum, rom_options
rom_checksum:
    .byte 0
rom_options:
    .byte 0

    .org 0x1a
    .word pnp_header

/*
 * Given a Plug and Play header with no boot vector, SeaBIOS calls the ROM once
 * during POST and adds nothing to the boot order.
 */
    .org 0x20
pnp_header:
    .ascii "$PnP"
    .byte 1, 2              /* revision; length in paragraphs */
    .word 0                 /* no next header */
    .byte 0
    .byte 0                 /* scripts/build-rom fills in the checksum */
    .long 0                 /* device identifier */
    .word 0, product_name
    .byte 1, 2, 0           /* mass storage, floppy */
    .org pnp_header + 32
product_name:
    .asciz "qemu-superio diskette BIOS"

/* These are set during POST, while the ROM's shadow copy can be written. */
    .balign 4
    .globl next_int08, next_int13, next_int17, next_int18, next_int19
next_int08:   .long 0
next_int13:   .long 0
next_int17:   .long 0
next_int18:   .long 0
next_int19:   .long 0
data_segment: .word 0

/*
 * Calls a C function on one of our stacks, with a pointer to the Registers of
 * x86.h. Leaves ZF set if the function returned false.
 */
.macro call_c function, stack
    cli
    cld
    pushw %ds
    movw %cs:data_segment, %ds
    movw %ss, \stack - 4
    movl %esp, \stack - 8
    movw %cs:data_segment, %ss
    movl $\stack - 8, %esp
    pushw %es
    pushw %es               /* twice, to keep the stack aligned */
    pushw %fs
    pushw %gs
    pushal
    pushw %ds
    popw %es
    xorw %ax, %ax
    movw %ax, %gs
    movl %esp, %eax
    calll \function
    testb %al, %al
    popal
    popw %gs
    popw %fs
    popw %es
    popw %es
    lssl (%esp), %esp
    popw %ds
.endm

/* Without a POST Memory Manager the ROM withdraws, and SeaBIOS carries on. */
post_entry:
    pushfw
    pushal
    pushw %ds
    pushw %es
    movw $0xe000, %bx
1:  movw %bx, %ds
    cmpl $PMM_SIGNATURE, 0
    je 2f
    incw %bx
    jnz 1b
    jmp withdraw

2:  pushw $PMM_LOW_ALIGNED_PERMANENT
    pushl $PMM_ANONYMOUS
    pushl $ram_paragraphs
    pushw $PMM_ALLOCATE
    lcallw *PMM_ENTRY
    addw $12, %sp
    shrdw $4, %dx, %ax      /* from the address in DX:AX to its segment */
    testw %ax, %ax
    jz withdraw

    subw $ram_start_paragraph, %ax
    movw %ax, %cs:data_segment
    movw %ax, %es
    movw $ram_start, %si
    movw %si, %di
    movw $data_size, %cx
    cld
    rep movsb %cs:(%si), %es:(%di)
    /* Writing all of the page makes TCG forget any code that ran in it. */
    movw $zeroed_size, %cx
    xorb %al, %al
    rep stosb
    call_c post, diskette_stack
    jmp 3f

withdraw:
    movb $0, %cs:rom_blocks
3:  popw %es
    popw %ds
    popal
    popfw
    lretw

    .globl int08_entry, int0e_entry, int13_entry, int17_entry
    .globl int18_entry, int19_entry

/* Hard disks go straight on to SeaBIOS. Function 4Bh concerns every drive. */
int13_entry:
    cmpb $0x4b, %ah
    je 1f
    testb $0x80, %dl
    jnz 2f
1:  call_c int13_service, diskette_stack
    jz 2f
    iretw
2:  ljmpw *%cs:next_int13

/* A print spooler calls this from an interrupt, also during a disk access. */
int17_entry:
    call_c int17_service, printer_stack
    jz 1f
    iretw
1:  ljmpw *%cs:next_int17

/* Each attempt to boot can give the drives other numbers. */
int18_entry:
    call_c drive_map_forget, diskette_stack
    ljmpw *%cs:next_int18

int19_entry:
    call_c drive_map_forget, diskette_stack
    ljmpw *%cs:next_int19

/* IRQ 6 */
int0e_entry:
    pushw %ds
    pushw %ax
    xorw %ax, %ax
    movw %ax, %ds
    orb $0x80, BDA_CALIBRATED
    movb $0x20, %al         /* end of interrupt, to the 8259 */
    outb %al, $0x20
    popw %ax
    popw %ds
    iretw

/*
 * IRQ 0. SeaBIOS counts down the motor's ticks, but at the last it would write
 * its own stale copy of the DOR. So we take the last tick before it does.
 */
int08_entry:
    pushw %ds
    pushw $0
    popw %ds
    cmpb $1, BDA_MOTOR_TICKS
    jne 1f
    movb $0, BDA_MOTOR_TICKS
    andb $0xf0, BDA_MOTOR_STATUS
    pushw %ax
    pushw %dx
    movw $0x3f2, %dx
    inb %dx, %al
    andb $0x0f, %al
    outb %al, %dx
    popw %dx
    popw %ax
1:  popw %ds
    ljmpw *%cs:next_int08

    .section .note.GNU-stack, "", @progbits
