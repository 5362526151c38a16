; A ROM that prints the bytes 00h to FFh on LPT1, and waits for the interrupt
; that acknowledges each.
; SPDX-License-Identifier: GPL-2.0-or-later

IRQ             equ 7
DATA            equ 0x378
STATUS          equ 0x379
CONTROL         equ 0x37a
NOT_BUSY        equ 0x80
IDLE            equ 0x1c        ; interrupt enabled, selected, /INIT high
STROBE          equ 0x01

%include "outb.inc"

main:   outb CONTROL, IDLE
        xor bl, bl
.next:  mov dx, STATUS
        in al, dx
        test al, NOT_BUSY
        jz .next
        outb DATA, bl
        outb CONTROL, IDLE | STROBE
        outb CONTROL, IDLE
        call await
        inc bl
        jnz .next
        ret

interrupt:
        inc bp
        ret

%include "rom.inc"
