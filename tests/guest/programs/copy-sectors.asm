; A boot sector that copies 50 sectors with one INT 13h read and one write, from
; cylinder 3, head 1, sector 2 to cylinder 40, head 0, sector 1. Both calls run
; over three tracks. It puts the status of each on the debug console.
; SPDX-License-Identifier: GPL-2.0-or-later

DEBUG_CONSOLE   equ 0xe9
EXIT_PORT       equ 0x501
BUFFER_SEGMENT  equ 0x1000
SECTORS         equ 50

        cpu 186
        org 0x7c00

        sti
        push BUFFER_SEGMENT
        pop es
        mov ax, 0x0200 | SECTORS
        mov cx, 3 << 8 | 2
        mov dx, 1 << 8
        call diskette
        mov ax, 0x0300 | SECTORS
        mov cx, 40 << 8 | 1
        xor dx, dx
        call diskette
        mov dx, EXIT_PORT
        out dx, al

diskette:
        xor bx, bx
        int 0x13
        mov al, ah
        out DEBUG_CONSOLE, al
        ret

        times 510 - ($ - $$) db 0
        dw 0xaa55
