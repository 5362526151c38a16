; A boot sector that strobes the printer itself, and reports three statuses.
; SPDX-License-Identifier: GPL-2.0-or-later
;
; It prints on COM1, in hex: the status port just after a strobe, what INT 17h
; returns just after another, and the port in the handler of a third one's IRQ.

LPT_STATUS      equ 0x379
LPT_CONTROL     equ 0x37a
IDLE            equ 0x0c
IRQ_ENABLE      equ 0x10
STROBE          equ 0x01
PIC_MASK        equ 0x21
IRQ7_VECTOR     equ 0x0f * 4

        cpu 186
        org 0x7c00

        jmp 0:start
start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x7c00
        call introduce

        mov al, IDLE
        call strobe
        call print_status

        mov al, IDLE
        call strobe
        mov ah, 2
        xor dx, dx
        int 0x17
        mov al, ah
        call print_hex

        cli
        mov word [IRQ7_VECTOR], acknowledged
        mov word [IRQ7_VECTOR + 2], 0
        mov al, 0x7f
        out PIC_MASK, al
        mov al, IDLE | IRQ_ENABLE
        call strobe
        sti
        hlt

acknowledged:
        call print_status
        call print_newline
        hlt

strobe: mov dx, LPT_CONTROL
        or al, STROBE
        out dx, al
        and al, ~STROBE
        out dx, al
        ret

print_status:
        mov dx, LPT_STATUS
        in al, dx
        jmp print_hex

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
