; A boot sector that sets up COM1 as xv6 does, with OUT2 clear, and echoes it
; from an interrupt handler that reads until the UART is empty.
; SPDX-License-Identifier: GPL-2.0-or-later
;
; After each newline it prints, in hex, how many interrupts have found data.

COM1_IER        equ 0x3f9
COM1_MCR        equ 0x3fc
DATA_READY      equ 0x01
PIC_COMMAND     equ 0x20
PIC_MASK        equ 0x21
END_OF_IRQ      equ 0x20
IRQ4_VECTOR     equ 0x0c * 4

        cpu 186
        org 0x7c00

        jmp 0:start
start:  xor ax, ax
        mov ds, ax
        mov ss, ax
        mov sp, 0x7c00
        call introduce

        cli
        mov word [IRQ4_VECTOR], received
        mov word [IRQ4_VECTOR + 2], 0
        mov al, 0xef
        out PIC_MASK, al
        mov dx, COM1_MCR
        mov al, 0
        out dx, al
        mov dx, COM1_IER
        mov al, DATA_READY
        out dx, al
        xor bx, bx              ; the count
        call print_newline
.wait:  sti
        hlt
        jmp .wait

received:
        mov cx, 1               ; what the first byte adds to the count
.next:  mov dx, COM1_STATUS
        in al, dx
        test al, DATA_READY
        jz .end
        add bx, cx
        xor cx, cx
        call read_char
        call print_char
        cmp al, 10
        jne .next
        mov al, bh
        call print_hex
        mov al, bl
        call print_hex
        call print_newline
        jmp .next
.end:   mov al, END_OF_IRQ
        out PIC_COMMAND, al
        iret

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
