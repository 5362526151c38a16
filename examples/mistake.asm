; A ROM with a mistake in it, for docs/debugging.md. It should turn on a
; PC87334's first UART and print a greeting.
; SPDX-License-Identifier: GPL-2.0-or-later

; With .nolist, a debugger shows the line that uses the macro.
%macro outb 2.nolist
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

start:  outb 0x398, 0x00                ; FER:
        outb 0x399, 0x02                ; enable UART1
%ifdef FIXED
        outb 0x399, 0x02
%endif
        outb 0x398, 0x01                ; FAR:
        outb 0x399, 0x00                ; make it COM1
        outb 0x399, 0x00

        outb 0x3fb, 0x03                ; 8 data bits
        mov si, text
.wait:  mov dx, 0x3fd
        in al, dx
        test al, 0x20
        jz .wait
        cs lodsb
        mov dx, 0x3f8
        out dx, al
        cmp al, `\n`
        jne .wait
.halt:  hlt
        jmp .halt

text:   db `Hello\r\n`

        times 0xfff0 - ($ - $$) db 0xff
        jmp 0xf000:start
        times 0x10000 - ($ - $$) db 0xff
