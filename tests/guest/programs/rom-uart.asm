; A ROM that sends the bytes 00h to FFh on COM1 from its "transmitter empty"
; interrupts, and then echoes from its "data received" interrupts.
; SPDX-License-Identifier: GPL-2.0-or-later

IRQ             equ 4
DATA            equ 0x3f8
IER             equ 0x3f9
IIR             equ 0x3fa
LCR             equ 0x3fb
MCR             equ 0x3fc
LSR             equ 0x3fd
IIR_EMPTY       equ 0x02
IIR_RECEIVED    equ 0x04
LSR_THRE        equ 0x20

%include "outb.inc"

main:   outb LCR, 0x80                  ; 115200 baud, 8N1
        outb DATA, 1
        outb IER, 0
        outb LCR, 0x03
        outb MCR, 0x0b                  ; DTR, RTS and OUT2
        xor bx, bx                      ; the bytes sent so far
        outb IER, 0x03
        jmp await                       ; for ever

interrupt:
        mov dx, IIR
        in al, dx
        cmp al, IIR_RECEIVED
        je .echo
        cmp al, IIR_EMPTY
        jne .done
        test bh, bh
        jnz interrupt
        outb DATA, bl
        inc bx
        jmp interrupt
.done:  ret

.echo:  mov dx, LSR
        in al, dx
        test al, LSR_THRE
        jz .echo
        mov dx, DATA
        in al, dx
        out dx, al
        jmp interrupt

%include "rom.inc"
