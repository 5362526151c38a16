; A boot sector that prints as OS/2 does: each byte from the interrupt that the
; one before it caused, with no look at the status register.
; SPDX-License-Identifier: GPL-2.0-or-later
;
; It prints the bytes 00h to FFh, and then on COM1 the count of surplus IRQs.

LPT_DATA        equ 0x378
LPT_CONTROL     equ 0x37a
IDLE            equ 0x1c        ; interrupt enabled, selected, /INIT high
STROBE          equ 0x01
PIC_COMMAND     equ 0x20
PIC_MASK        equ 0x21
END_OF_IRQ      equ 0x20
IRQ7_VECTOR     equ 0x0f * 4

        cpu 186
        org 0x7c00

        jmp 0:start
start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x7c00
        call introduce

        cli
        mov dx, LPT_CONTROL
        mov al, IDLE
        out dx, al
        mov word [IRQ7_VECTOR], acknowledged
        mov word [IRQ7_VECTOR + 2], 0
        mov al, 0x7f
        out PIC_MASK, al

        xor bx, bx              ; the bytes acknowledged so far
        call send
.wait:  sti
        hlt
        cli
        test bh, bh
        jz .wait

        mov al, bl
        call print_hex
        call print_newline
        hlt

acknowledged:
        inc bx
        test bh, bh
        jnz .end
        call send
.end:   mov al, END_OF_IRQ
        out PIC_COMMAND, al
        iret

send:   mov dx, LPT_DATA
        mov al, bl
        out dx, al
        mov dx, LPT_CONTROL
        mov al, IDLE | STROBE
        out dx, al
        mov al, IDLE
        out dx, al
        ret

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
