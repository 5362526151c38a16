; Two sectors of a floppy. The first reads the second, then sends to COM1 the
; PC87334's ID byte and the second sector's text, and ends QEMU.
; SPDX-License-Identifier: GPL-2.0-or-later

        org 0x7c00
        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ax, 0x0201          ; read one sector of the boot drive
        mov bx, text
        mov cx, 2
        xor dh, dh
        int 0x13

        mov dx, 0x398           ; the index port's first read gives the ID
        in al, dx
        mov si, text
next:   mov ah, al
        mov dx, 0x3fd
busy:   in al, dx
        test al, 0x20
        jz busy
        mov al, ah
        mov dx, 0x3f8
        out dx, al
        lodsb
        test al, al
        jnz next

        mov dx, 0x3fd
drain:  in al, dx
        test al, 0x40
        jz drain
        out 0xf4, al

        times 510 - ($ - $$) db 0
        dw 0xaa55
text:   db 'booted', 0
        times 1474560 - ($ - $$) db 0
