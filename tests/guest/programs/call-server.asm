; A boot sector that runs one instruction at a time for the test.
; SPDX-License-Identifier: GPL-2.0-or-later
;
; The test fills in the mailbox and sets its flag.  The registers go back to
; the mailbox, and a byte on the debug console says that they are there.

DEBUG_CONSOLE   equ 0xe9
PARAMETERS      equ 0x3e                ; past a FAT boot sector's BPB

        absolute 0x1000
registers:      resd 8                  ; as PUSHAD leaves them
data_segment:   resw 1
extra_segment:  resw 1
flags:          resw 1
stack_top:
instruction:    resw 1
requested:      resb 1

        section .text
        cpu 386
        org 0x7c00

        jmp short boot
        times PARAMETERS - ($ - $$) db 0
boot:   jmp 0:start
start:  xor ax, ax
        mov ss, ax
        mov sp, 0x7000
        sti

serve:  out DEBUG_CONSOLE, al
.idle:  cmp byte [cs:requested], 0
        je .idle
        mov byte [cs:requested], 0
        mov ax, [cs:instruction]
        mov [cs:.instruction], ax

        cli
        mov sp, registers
        popad
        pop ds
        pop es
        mov sp, 0x7000
        sti
        jmp .instruction        ; drops what the CPU has fetched ahead
.instruction:
        int 0x13

        cli
        mov sp, stack_top
        pushf
        push es
        push ds
        pushad
        mov sp, 0x7000
        sti
        jmp serve

        times 510 - ($ - $$) db 0
        dw 0xaa55
