; A boot sector that reads sector 2 three times.  Each time it prints the BIOS's
; status and the sector's bytes, on one line.
; SPDX-License-Identifier: GPL-2.0-or-later

BUFFER  equ 0x8000

        cpu 186
        xor ax, ax
        mov ds, ax
        mov es, ax
        cld
        call introduce
        mov bp, 3
again:  mov ax, 0x0201
        mov bx, BUFFER
        mov cx, 2
        xor dx, dx
        int 0x13
        mov al, ah
        call print_hex
        mov si, BUFFER
        mov cx, 512
.byte:  lodsb
        call print_hex
        loop .byte
        call print_newline
        dec bp
        jnz again
        jmp quit

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
